#include "examples/cli/measure/compare.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "examples/cli/frame/channels.h"
#include "examples/cli/frame/video_colour.h"
#include "examples/cli/measure/psnr.h"

namespace sureband::cli {
namespace {

// A frame as it would look on a screen: good enough to judge noise by, and no more.
class Preview {
 public:
  explicit Preview(const Frame& frame)
      : shape_(frame.shape()), channels_(colour_channels(frame)), coding_(frame) {}

  [[nodiscard]] Colour at(uint32_t x, uint32_t y) const {
    if (shape_.is_bayer()) return bayer_cell(x & ~1U, y & ~1U);
    Colour colour{};
    for (size_t c = 0; c < colour.size(); ++c) {
      colour[c] = channels_[c % channels_.size()].level_at_pixel(x, y);
    }
    return shape_.is_yuv() ? coding_.to_rgb(colour) : colour;
  }

 private:
  [[nodiscard]] Colour bayer_cell(uint32_t left, uint32_t top) const {
    // The four patterns are numbered by the place of red in the cell, packed or not.
    const uint32_t red =
        (static_cast<uint32_t>(shape_.format.layout) - static_cast<uint32_t>(Layout::rggb)) % 4;
    const auto site = [&](uint32_t place) {
      return channels_[0].level(left + place % 2, top + place / 2);
    };
    return {std::sqrt(site(red)), std::sqrt((site(red ^ 1) + site(red ^ 2)) / 2),
            std::sqrt(site(red ^ 3))};
  }

  Shape shape_;
  std::vector<Channel> channels_;
  YuvCoding coding_;
};

uint8_t to_code(double level) {
  return std::isnan(level) ? 0 : static_cast<uint8_t>(std::lround(255 * std::clamp(level, 0., 1.)));
}

// Floats have no white, so the brightest of them stands for it where that is above 1.
double white_level(const Preview& preview, const Shape& shape) {
  double white = 1;
  for (uint32_t y = 0; shape.is_float() && y < shape.height; ++y) {
    for (uint32_t x = 0; x < shape.width; ++x) {
      for (const double level : preview.at(x, y)) {
        if (std::isfinite(level)) white = std::max(white, level);
      }
    }
  }
  return white;
}

}  // namespace

void draw_comparison(const Frame& before, const Frame& after, Frame& picture) {
  const Shape& shape = before.shape();
  const Preview noisy(before);
  const Preview denoised(after);
  const double white = white_level(denoised, shape);
  constexpr double kShownDeviation = 0.08;
  const double deviation = std::sqrt(SquaredError(before, after).mean());
  const double gain = deviation > 0 ? kShownDeviation / deviation : 0;

  const uint32_t channels = shape.is_rgb() || shape.is_yuv() || shape.is_bayer() ? 3 : 1;
  const bool stacked = shape.width > SUREBAND_MAX_WIDTH / 3;
  picture.reshape(Shape::picture(shape.width * (stacked ? 1 : 3), shape.height * (stacked ? 3 : 1),
                                 channels, 255));
  picture.metadata().icc_profile = before.metadata().icc_profile;
  picture.metadata().orientation = before.metadata().orientation;
  const size_t panel = size_t{shape.width} * channels * (stacked ? shape.height : 1);
  for (uint32_t y = 0; y < shape.height; ++y) {
    uint8_t* sample = picture.row(y);
    for (uint32_t x = 0; x < shape.width; ++x) {
      const Colour first = noisy.at(x, y);
      const Colour second = denoised.at(x, y);
      for (uint32_t c = 0; c < channels; ++c, ++sample) {
        sample[0] = to_code(first[c] / white);
        sample[panel] = to_code(second[c] / white);
        sample[2 * panel] = to_code(0.5 + gain * (first[c] - second[c]));
      }
    }
  }
}

}  // namespace sureband::cli
