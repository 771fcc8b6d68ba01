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

template <typename Pace>
void follow_unevenness(const Unevenness& measured, Unevenness& unevenness, const Pace& pace_of) {
  const auto follow_factor = [&](float& factor, float latest) {
    move(factor, latest, pace_of(factor, latest));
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
  unevenness.across = measured.across;
  unevenness.down = measured.down;
  for (int down = 0; down < measured.down.nodes; ++down) {
    for (int across = 0; across < measured.across.nodes; ++across)
      follow_factor(unevenness.field[down][across], measured.field[down][across]);
  }
  unevenness.has_curve |= measured.has_curve;
  unevenness.has_field |= measured.has_field;
}

// The pace for one of the probes' bounds. Noise cannot change much and leave the fine detail as it
// was. So while that is steady, a reading that is far higher is of motion, and counts for no more
// than a plain change would. A fall is followed, unless the earlier bound was trusted and
// the detail would surely have shown it.
float pace_of_bound(float earlier, float now, int steady_frames, float detail_floor, float trust) {
  if (steady_frames == 0 || earlier == 0) return 1;
  const float of_mean = std::max(1 / static_cast<float>(steady_frames + 1), kSlowest);
  if (now > earlier)
    return of_mean * std::min((kPlainChange - 1) * earlier / (now - earlier), 1.0F);
  const bool would_show =
      trust >= 0.5F && steady_frames >= kFramesAveraged && detail_floor < kPlainChange * earlier;
  return would_show ? of_mean : std::max(of_mean, pace(earlier, now, kPlainChange - 1));
}

}  // namespace

bool Steadiness::follow(const FreshNoise& measured) {
  // The floor scatters from frame to frame, by less than this.
  constexpr float kSteady = 1.4F;
  // Among texture a fall in the noise moves the floor by less than that. It is believed if the
  // upper bound has plainly fallen too, and the floor has lost a fair part of the same variance.
  const float upper = measured.components[0].upper.mean();
  const float luma_floor = measured.components[0].detail_floor;
  may_have_fallen = measured.is_cut || kSteady * luma_floor < usual_floors[0] ||
                    (upper > 0 && kPlainChange * upper < usual_upper &&
                     kReadingScatter * luma_floor < usual_floors[0] &&
                     usual_upper - upper < kOtherNoise * (usual_floors[0] - luma_floor));
  bool is_steady = true;
  for (int c = 0; c < SUREBAND_MAX_COMPONENTS; ++c) {
    const float floor = measured.components[c].detail_floor;
    const bool falls =
        c == 0 ? may_have_fallen : measured.is_cut || kSteady * floor < usual_floors[c];
    const bool stays = !falls && floor <= kSteady * usual_floors[c];
    frames[c] = stays ? std::min(frames[c] + 1, INT16_MAX) : 0;
    move(usual_floors[c], floor, stays ? 1.0F / kFramesAveraged : 1);
    is_steady &= stays;
  }
  move(usual_upper, upper, frames[0] > 0 && usual_upper > 0 ? 1.0F / kFramesAveraged : 1);
  return is_steady;
}

// One frame may lock by chance, so trust takes two to be whole. It then holds for as long as the
// frames show the same noise, since a blur or a plain wall leaves nothing to lock on to.
void Trust::follow(const FreshNoise& measured, const Steadiness& steadiness) {
  const float now = measured.components[0].upper.mean();
  const bool is_same = steadiness.frames[0] > 0 && measured.covers_frame && now <= 2 * level;
  if (measured.trust < value && is_same) return;
  value = std::min(measured.trust, value + 0.5F);
  level = now;
}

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
  model.highest_filtered = measured.highest_filtered;
  move(model.tone_curve, measured.tone_curve, luma_share);
  move(model.few_photons, measured.few_photons, luma_share);
  for (int c = 0; c < SUREBAND_MAX_COMPONENTS; ++c) {
    const float share = is_sensor ? luma_share : pace_of(model.profiles[c], measured.profiles[c]);
    move(model.profiles[c], measured.profiles[c], share);
    if (is_sensor) model.profiles[c].sigma = sensor.typical_sigma();
  }
  follow_unevenness(measured.unevenness, model.unevenness,
                    [](float earlier, float now) { return pace(earlier, now, kSuddenInFactor); });
}

void follow(const FreshNoise& measured, const Steadiness& steadiness, FreshNoise& fresh) {
  const auto pace_of = [&](int c, Bands FreshComponent::*bound) {
    return pace_of_bound((fresh.components[c].*bound).mean(),
                         (measured.components[c].*bound).mean(), steadiness.frames[c],
                         measured.components[c].detail_floor, fresh.trust);
  };
  const float luma_share = pace_of(0, &FreshComponent::upper);
  const auto falls = [&](int c) {
    return measured.components[c].upper.mean() < fresh.components[c].upper.mean();
  };
  const bool luma_falls = falls(0);
  for (int c = 0; c < SUREBAND_MAX_COMPONENTS; ++c) {
    FreshComponent& component = fresh.components[c];
    const FreshComponent& latest = measured.components[c];
    // A drop in gain lowers every component at once, so luma's evidence of it serves for all.
    const float share =
        std::max(pace_of(c, &FreshComponent::upper), luma_falls && falls(c) ? luma_share : 0);
    const float lower_share = pace_of(c, &FreshComponent::lower);
    for (int band = 0; band < kBands; ++band) {
      move(component.upper.values[band], latest.upper.values[band], share);
      move(component.lower.values[band], latest.lower.values[band], lower_share);
    }
    // The lower bound is of the frame before this one, so a cut or a fall makes it void.
    if (steadiness.may_have_fallen) component.lower = {};
    move(component.lasting, latest.lasting,
         std::max(pace(component.lasting, latest.lasting, kSuddenInFactor), share));
    // A codec renews blocks in frame after frame. What shows only once was a passer-by.
    const bool can_confirm = steadiness.frames[c] > 2;
    const float renewed =
        can_confirm ? std::min(latest.renewed, component.last_renewed) : latest.renewed;
    const bool renews = renewed > component.renewed || steadiness.frames[c] == 0;
    move(component.renewed, renewed, renews ? 1 : kSlowest);
    component.last_renewed = latest.renewed;
    move(component.scatter, latest.scatter, lower_share);
    component.is_measured = latest.is_measured;
  }
  // A history is a mean of frames, so it differs from the next even when the last one does not.
  move(fresh.flicker, measured.flicker, measured.flicker > fresh.flicker ? 1 : luma_share);
  fresh.fade = measured.fade;
  move(fresh.line.shot, measured.line.shot, luma_share);
  move(fresh.line.read, measured.line.read, luma_share);
  move(fresh.line.typical_level, measured.line.typical_level, luma_share);
  fresh.line.black = measured.line.black;
  fresh.covers_frame = measured.covers_frame;
  if (luma_share == 1) fresh.unevenness = measured.unevenness;
  follow_unevenness(measured.unevenness, fresh.unevenness, [&](float earlier, float now) {
    return std::max(luma_share, now < earlier ? pace(earlier, now, kSuddenInFactor) : 0);
  });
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
