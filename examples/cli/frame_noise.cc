#include "examples/cli/frame_noise.h"

#include <algorithm>

namespace sureband::cli {

float black_level_of(const Options& options, const Frame& frame) {
  const auto& tags = frame.metadata().sensor;
  return tags && !options.black_level_given ? tags->black_level : options.config.noise.black_level;
}

Noise noise_of(const Options& options, const Frame& frame) {
  Noise noise = options.config.noise;
  noise.black_level = black_level_of(options, frame);
  const auto& tags = frame.metadata().sensor;
  if (tags && noise.kind != NoiseKind::given && noise.kind != NoiseKind::sensor_given) {
    noise.kind = NoiseKind::sensor_estimated;
    if (tags->shot > 0 && !options.estimate) {
      noise.kind = NoiseKind::sensor_given;
      noise.shot = tags->shot;
      noise.read = tags->read;
    }
  }
  if (const double origin = frame.metadata().origin; origin != 0) {
    // The library's black cannot be negative, so the light up to the origin counts as read noise.
    const double black = noise.black_level - origin;
    noise.black_level = static_cast<float>(std::clamp(black, 0.0, 1e17));
    noise.read += static_cast<float>(std::min(noise.shot * std::max(-black, 0.0), 1e34));
  }
  return noise;
}

}  // namespace sureband::cli
