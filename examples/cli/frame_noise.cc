#include "examples/cli/frame_noise.h"

#include <algorithm>

namespace sureband::cli {
namespace {

bool is_stated(const Noise& noise) {
  return noise.kind == NoiseKind::given || noise.kind == NoiseKind::sensor_given;
}

}  // namespace

float black_level_of(const Options& options, const Frame& frame) {
  const auto& tags = frame.metadata().sensor;
  return tags && !options.black_level_given ? tags->black_level : options.config.noise.black_level;
}

std::optional<NoiseLine> profile_of(const Options& options, const Frame& frame) {
  const auto& tags = frame.metadata().sensor;
  if (!tags || !tags->has_profile() || options.estimate || is_stated(options.config.noise)) {
    return std::nullopt;
  }
  return tags->mean_profile();
}

Noise noise_of(const Options& options, const Frame& frame, std::optional<NoiseLine> profile) {
  Noise noise = options.config.noise;
  noise.black_level = black_level_of(options, frame);
  if (profile) {
    noise.kind = NoiseKind::sensor_given;
    noise.shot = profile->shot;
    noise.read = profile->read;
  } else if (frame.metadata().sensor && !is_stated(noise)) {
    noise.kind = NoiseKind::sensor_estimated;
  }
  if (const double origin = frame.metadata().origin; origin != 0) {
    // The library's black cannot be negative, so the light up to the origin counts as read noise.
    const double black = noise.black_level - origin;
    noise.black_level = static_cast<float>(std::clamp(black, 0.0, 1e17));
    noise.read += static_cast<float>(std::min(noise.shot * std::max(-black, 0.0), 1e34));
  }
  return noise;
}

float noise_reduction_of(const Options& options) {
  const Noise& noise = options.config.noise;
  if (is_stated(noise) && noise.sigma + noise.shot + noise.read == 0) return 0;
  return std::min(std::max(options.config.strength.luma, options.config.strength.chroma), 1.0F);
}

}  // namespace sureband::cli
