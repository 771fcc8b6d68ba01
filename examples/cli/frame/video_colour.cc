#include "examples/cli/frame/video_colour.h"

#include <algorithm>
#include <cmath>

#include "examples/cli/frame/channels.h"

namespace sureband::cli {
namespace {

constexpr double kRedShare = 0.299;  // Of luma.
constexpr double kBlueShare = 0.114;
constexpr double kGreenShare = 1 - kRedShare - kBlueShare;

// The codes of YUV, as shares of the greatest. Deeper samples shift those of 8 bits to the left.
struct Range {
  explicit Range(const Shape& shape) {
    const double unit = (shape.white + 1.0) / 256 / shape.white;
    black = shape.full_range ? 0 : 16 * unit;
    luma_span = shape.full_range ? 1 : 219 * unit;
    neutral = 128 * unit;
    chroma_span = shape.full_range ? 1 : 224 * unit;
  }

  double black, luma_span, neutral, chroma_span;
};

Colour rgb_to_yuv(const Colour& rgb, const Range& range) {
  const double luma = kRedShare * rgb[0] + kGreenShare * rgb[1] + kBlueShare * rgb[2];
  return {range.black + range.luma_span * luma,
          range.neutral + range.chroma_span * (rgb[2] - luma) / (2 * (1 - kBlueShare)),
          range.neutral + range.chroma_span * (rgb[0] - luma) / (2 * (1 - kRedShare))};
}

// Sample c of pixel i goes to code i * pixel_step + c * channel_step.
template <typename Convert>
void convert_pixels(const Frame& from, Frame& to, size_t pixel_step, size_t channel_step,
                    const Convert& convert) {
  const std::vector<Channel> channels = colour_channels(from);
  const Shape& shape = to.shape();
  size_t first = 0;
  for (uint32_t y = 0; y < shape.height; ++y) {
    for (uint32_t x = 0; x < shape.width; ++x, first += pixel_step) {
      Colour colour{};
      for (size_t c = 0; c < channels.size(); ++c) colour[c] = channels[c].level_at_pixel(x, y);
      colour = convert(colour);
      for (size_t c = 0; c < channels.size(); ++c) {
        const long code = std::lrint(std::clamp(colour[c], 0.0, 1.0) * shape.white);
        to.set_code(first + c * channel_step, static_cast<uint32_t>(code));
      }
    }
  }
}

}  // namespace

Colour yuv_to_rgb(const Colour& yuv, const Shape& shape) {
  const Range range(shape);
  const double luma = (yuv[0] - range.black) / range.luma_span;
  const double blue = luma + 2 * (1 - kBlueShare) * (yuv[1] - range.neutral) / range.chroma_span;
  const double red = luma + 2 * (1 - kRedShare) * (yuv[2] - range.neutral) / range.chroma_span;
  return {red, (luma - kRedShare * red - kBlueShare * blue) / kGreenShare, blue};
}

bool is_y4m_grey(const Shape& shape) {
  constexpr uint32_t kWhites[] = {255, 511, 1023, 4095, 65535};  // The depths that FFmpeg reads.
  return shape.format.layout == Layout::gray &&
         std::count(std::begin(kWhites), std::end(kWhites), shape.white) != 0;
}

void convert_to_rgb(const Frame& yuv, Frame& rgb) {
  const Shape& shape = yuv.shape();
  rgb.reshape(Shape::picture(shape.width, shape.height, 3, full_white(shape)));
  convert_pixels(yuv, rgb, 3, 1, [&](const Colour& colour) { return yuv_to_rgb(colour, shape); });
}

void convert_for_y4m(const Frame& picture, Frame& video) {
  const Shape& shape = picture.shape();
  const Format format{shape.is_rgb() ? Layout::yuv444p : Layout::gray,
                      shape.format.bits > 8 ? 16U : 8U};
  video.reshape(Shape::video(shape.width, shape.height, format));
  const Range range(video.shape());
  convert_pixels(picture, video, 1, size_t{shape.width} * shape.height, [&](const Colour& colour) {
    return shape.is_rgb() ? rgb_to_yuv(colour, range) : colour;
  });
}

}  // namespace sureband::cli
