#include "examples/cli/frame/video_colour.h"

#include <algorithm>
#include <cmath>

#include "examples/cli/frame/channels.h"

namespace sureband::cli {
namespace {

struct Matrix {
  uint8_t number;  // From ITU-T H.273, as are the shares.
  const char* name;
  double red_share, blue_share;
};

constexpr Matrix kMatrices[] = {{kUnspecifiedColour, "BT.601", 0.299, 0.114},
                                {kBt709Matrix, "BT.709", 0.2126, 0.0722},
                                {4, "the FCC's matrix", 0.30, 0.11},
                                {5, "BT.601", 0.299, 0.114},
                                {6, "BT.601", 0.299, 0.114},
                                {7, "SMPTE 240M", 0.212, 0.087},
                                {9, "BT.2020", 0.2627, 0.0593}};

// Sample c of pixel i goes to code i * pixel_step + c * channel_step.
template <typename Convert>
void convert_pixels(const Frame& from, Frame& to, size_t pixel_step, size_t channel_step,
                    const Convert& convert) {
  const std::vector<Channel> channels = all_channels(from);
  const size_t colours = std::min<size_t>(channels.size(), 3);
  const Shape& shape = to.shape();
  size_t first = 0;
  for (uint32_t y = 0; y < shape.height; ++y) {
    for (uint32_t x = 0; x < shape.width; ++x, first += pixel_step) {
      Colour colour{};
      for (size_t c = 0; c < colours; ++c) colour[c] = channels[c].level_at_pixel(x, y);
      colour = convert(colour);
      for (size_t c = 0; c < channels.size(); ++c) {
        const double level = c < colours ? colour[c] : channels[c].level(x, y);
        const long code = std::lrint(std::clamp(level, 0.0, 1.0) * shape.white);
        to.set_code(first + c * channel_step, static_cast<uint32_t>(code));
      }
    }
  }
}

}  // namespace

YuvCoding::YuvCoding(const Frame& frame)
    : red_share_(kMatrices[0].red_share), blue_share_(kMatrices[0].blue_share) {
  for (const Matrix& matrix : kMatrices) {
    if (matrix.number != frame.metadata().video.matrix) continue;
    matrix_name_ = matrix.name;
    red_share_ = matrix.red_share;
    blue_share_ = matrix.blue_share;
  }
  // Deeper samples shift the codes of 8 bits to the left.
  const Shape& shape = frame.shape();
  const double unit = (shape.white + 1.0) / 256 / std::max(shape.white, 1U);
  black_ = shape.full_range ? 0 : 16 * unit;
  luma_span_ = shape.full_range ? 1 : 219 * unit;
  neutral_ = 128 * unit;
  chroma_span_ = shape.full_range ? 1 : 224 * unit;
}

Colour YuvCoding::to_rgb(const Colour& yuv) const {
  const double luma = (yuv[0] - black_) / luma_span_;
  const double blue = luma + 2 * (1 - blue_share_) * (yuv[1] - neutral_) / chroma_span_;
  const double red = luma + 2 * (1 - red_share_) * (yuv[2] - neutral_) / chroma_span_;
  const double green_share = 1 - red_share_ - blue_share_;
  return {red, (luma - red_share_ * red - blue_share_ * blue) / green_share, blue};
}

Colour YuvCoding::from_rgb(const Colour& rgb) const {
  const double green_share = 1 - red_share_ - blue_share_;
  const double luma = red_share_ * rgb[0] + green_share * rgb[1] + blue_share_ * rgb[2];
  return {black_ + luma_span_ * luma,
          neutral_ + chroma_span_ * (rgb[2] - luma) / (2 * (1 - blue_share_)),
          neutral_ + chroma_span_ * (rgb[0] - luma) / (2 * (1 - red_share_))};
}

bool is_y4m_grey(const Shape& shape) {
  constexpr uint32_t kWhites[] = {255, 511, 1023, 4095, 65535};  // The depths that FFmpeg reads.
  return shape.format.layout == Layout::gray &&
         std::count(std::begin(kWhites), std::end(kWhites), shape.white) != 0;
}

void convert_to_rgb(const Frame& yuv, Frame& rgb) {
  const Shape& shape = yuv.shape();
  const uint32_t channels = shape.has_alpha() ? 4 : 3;
  rgb.reshape(Shape::picture(shape.width, shape.height, channels, full_white(shape)));
  rgb.metadata() = yuv.metadata();
  const YuvCoding coding(yuv);
  convert_pixels(yuv, rgb, channels, 1,
                 [&](const Colour& colour) { return coding.to_rgb(colour); });
}

void convert_for_y4m(const Frame& picture, Frame& video) {
  const Shape& shape = picture.shape();
  const Format format{shape.is_rgb() ? Layout::yuv444p : Layout::gray,
                      shape.format.bits > 8 ? 16U : 8U};
  video.reshape(Shape::video(shape.width, shape.height, format));
  video.metadata().video = picture.metadata().video;
  // Programs that read Y4M take its colour for BT.601, which a video file must then state.
  constexpr uint8_t kBt601Matrix = 6;
  if (shape.is_rgb()) video.metadata().video.matrix = kBt601Matrix;
  const YuvCoding coding(video);
  convert_pixels(picture, video, 1, size_t{shape.width} * shape.height, [&](const Colour& colour) {
    return shape.is_rgb() ? coding.from_rgb(colour) : colour;
  });
}

}  // namespace sureband::cli
