#include "src/tracker/frame_noise.h"

#include <algorithm>
#include <cmath>

#include "src/transform/mend.h"

namespace sureband::detail {

std::optional<NoiseProfile> FrameNoise::working_profile(int component) const {
  NoiseProfile profile = model.profiles[component];
  if (transform) profile.sigma = 1;
  if (profile.sigma < kLeastSigma) return std::nullopt;
  return profile;
}

float FrameNoise::working_unit() const {
  return transform ? std::max(model.sensor.typical_sigma(), Stabiliser::root_of(model.sensor)) : 1;
}

float FrameNoise::sample_sigma(Family family, int component, float value) const {
  if (transform) return model.sensor.sigma_at(std::max(value - model.sensor.black, 0.0F));
  // Chroma's own value says nothing of the brightness.
  if (family == Family::yuv && component > 0) return model.profiles[component].sigma;
  // A channel has about the components' mean variance.
  const int mixed = family == Family::bayer ? 4 : family == Family::rgb ? 3 : 1;
  float variance = 0;
  for (int c = 0; c < mixed; ++c) variance += model.profiles[c].sigma * model.profiles[c].sigma;
  const float luma = value * grey_gain(family, rgb_luma);
  return std::sqrt(variance / static_cast<float>(mixed) * model.unevenness.curve_at(luma));
}

float FrameNoise::zero_reach(const Geometry& geometry) const {
  // Where photons are counted, a 0 is a reading however far it lies from the rest.
  if (!may_have_zero_holes(geometry) || transform || model.few_photons >= 0.5F) return INFINITY;
  constexpr float kReachInSigmas = 6;
  return kReachInSigmas * sample_sigma(Family::gray, 0, 0);
}

}  // namespace sureband::detail
