#include "src/tracker/smoothing.h"

#include <algorithm>
#include <cmath>

namespace sureband::detail {
namespace {

constexpr float kSlowest = 0.15F;

// The share of a change to follow: all of it once the ratio is off by `sudden`.
float pace(float earlier, float measured, float sudden) {
  if (!(earlier > 0 && measured > 0)) return 1;
  const float change = 2 * (measured - earlier) / (measured + earlier) / sudden;
  return std::clamp(change * change, kSlowest, 1.0F);
}

constexpr float kSuddenInSigma = 0.12F;
// Of a knot or a node, in variance. Each rests on few sites, so it scatters more.
constexpr float kSuddenInFactor = 1;

void move(float& value, float measured, float share) {
  value = share == 1 ? measured : value + share * (measured - value);
}

// How coloured the noise reads can swing from frame to frame, so only its finest grain sets the
// pace.
float finest_sigma(const NoiseProfile& profile) {
  return profile.sigma * std::sqrt(profile.spectrum[kSpectrumKnots - 1]);
}

float pace(const NoiseProfile& earlier, const NoiseProfile& measured) {
  return std::min(pace(finest_sigma(earlier), finest_sigma(measured), kSuddenInSigma),
                  pace(earlier.sigma, measured.sigma, kSuddenInSigma));
}

void move(NoiseProfile& profile, const NoiseProfile& measured, float share) {
  move(profile.sigma, measured.sigma, share);
  move(profile.correlation, measured.correlation, share);
  for (int i = 0; i < NoiseProfile::kLags - 1; ++i)
    move(profile.further_correlation[i], measured.further_correlation[i], share);
  for (int knot = 0; knot < kSpectrumKnots; ++knot)
    move(profile.spectrum[knot], measured.spectrum[knot], share);
}

void follow_unevenness(const Unevenness& measured, Unevenness& unevenness) {
  const auto follow_factor = [](float& factor, float latest) {
    move(factor, latest, pace(factor, latest, kSuddenInFactor));
  };
  const BrightnessAxis axis = measured.axis;
  if (axis.darkest != unevenness.axis.darkest || axis.scale != unevenness.axis.scale) {
    float resampled[kCurveKnots];
    for (int knot = 0; knot < kCurveKnots; ++knot)
      resampled[knot] = unevenness.curve_at(axis.brightness_at(knot));
    std::copy_n(resampled, kCurveKnots, unevenness.curve);
    unevenness.axis = axis;
  }
  for (int knot = 0; knot < kCurveKnots; ++knot)
    follow_factor(unevenness.curve[knot], measured.curve[knot]);
  for (int down = 0; down < kFieldNodes; ++down) {
    for (int across = 0; across < kFieldNodes; ++across)
      follow_factor(unevenness.field[down][across], measured.field[down][across]);
  }
  unevenness.has_curve |= measured.has_curve;
  unevenness.has_field |= measured.has_field;
}

}  // namespace

void follow(const NoiseModel& measured, NoiseModel& model, int steady_readings) {
  const auto pace_of = [&](const NoiseProfile& earlier, const NoiseProfile& now) {
    if (steady_readings == 0 || earlier.sigma == 0) return pace(earlier, now);
    return std::max(1 / static_cast<float>(steady_readings + 1), kSlowest);
  };
  SensorModel& sensor = model.sensor;
  const SensorModel& latest = measured.sensor;
  const bool is_sensor = latest.typical_sigma() > 0;
  const float luma_share = is_sensor ? pace(sensor.sigma_at(latest.typical_level),
                                            latest.typical_sigma(), kSuddenInSigma)
                                     : pace_of(model.profiles[0], measured.profiles[0]);
  if (luma_share == 1) {
    model = measured;
    return;
  }
  move(sensor.shot, latest.shot, luma_share);
  move(sensor.read, latest.read, luma_share);
  sensor.typical_level = latest.typical_level;
  model.knee = measured.knee;
  move(model.tone_curve, measured.tone_curve, luma_share);
  move(model.few_photons, measured.few_photons, luma_share);
  for (int c = 0; c < SUREBAND_MAX_COMPONENTS; ++c) {
    const float share = is_sensor ? luma_share : pace_of(model.profiles[c], measured.profiles[c]);
    move(model.profiles[c], measured.profiles[c], share);
    if (is_sensor) model.profiles[c].sigma = sensor.typical_sigma();
  }
  follow_unevenness(measured.unevenness, model.unevenness);
}

void follow(float measured_sigma, float& sigma) {
  move(sigma, measured_sigma, pace(sigma, measured_sigma, kSuddenInSigma));
}

void follow(const FreshTraits& measured, FreshTraits& traits) {
  // A history is a mean of frames, so it differs from the next even when the last one does not.
  move(traits.flicker, measured.flicker, measured.flicker > traits.flicker ? 1 : kSlowest);
  for (int c = 0; c < SUREBAND_MAX_COMPONENTS; ++c) {
    move(traits.lasting[c], measured.lasting[c],
         pace(traits.lasting[c], measured.lasting[c], kSuddenInFactor));
    move(traits.scatter[c], measured.scatter[c], kSlowest);
  }
}

NoiseProfile shape_given(float sigma, const NoiseProfile& measured) {
  NoiseProfile profile{sigma};
  // Rows this much quieter are more likely a bar or a clean strip than the noise that is meant.
  if (!(measured.sigma > 0.3F * sigma)) return profile;
  // Texture looks like coloured noise too, but cannot make the finest frequencies quieter than
  // the white noise that the caller describes.
  const float coloured = std::clamp((0.9F - finest_sigma(measured) / sigma) / 0.2F, 0.0F, 1.0F);
  move(profile, measured, coloured);
  profile.sigma = sigma;
  return profile;
}

}  // namespace sureband::detail
