#include "src/temporal/difference_noise.h"

#include <cmath>

#include "src/temporal/bin_state.h"

namespace sureband::detail {

namespace {

// The noise's variance in each band, over that of white noise.
struct NoiseBands {
  float fine = 0;
  float middle = 0;
  float coarse = 0;
  float offset = 0;
};

NoiseBands bands_of(const NoiseProfile& profile) {
  // The power that passes a mean of 2, a mean of 4 and the offset's blur, amid each eighth of the
  // frequencies: cos^2(w/2), times cos^2(w), times cos^4(2w).
  constexpr float kOfTwo[] = {0.990F, 0.916F, 0.778F, 0.598F, 0.402F, 0.222F, 0.084F, 0.010F};
  constexpr float kOfFour[] = {0.953F, 0.633F, 0.240F, 0.023F, 0.015F, 0.069F, 0.058F, 0.009F};
  constexpr float kOfBlur[] = {0.694F, 0.014F, 0.005F, 0.017F, 0.011F, 0.001F, 0.001F, 0.007F};
  NoiseBands found;
  NoiseBands white;
  const auto add = [&](float NoiseBands::*band, float power, float variance) {
    found.*band += power * variance;
    white.*band += power;
  };
  for (int v = 0; v < kBlockSize; ++v) {
    for (int u = 0; u < kBlockSize; ++u) {
      const float variance = profile.relative_variance(2 * u + 1, 2 * v + 1, 2 * kBlockSize);
      add(&NoiseBands::fine, 1 - kOfTwo[u] * kOfTwo[v], variance);
      add(&NoiseBands::middle, kOfTwo[u] * kOfTwo[v] - kOfFour[u] * kOfFour[v], variance);
      add(&NoiseBands::coarse, kOfFour[u] * kOfFour[v] - kOfBlur[u] * kOfBlur[v], variance);
      add(&NoiseBands::offset, kOfBlur[u] * kOfBlur[v], variance);
    }
  }
  // The spectrum was measured at other frequencies, and must still add up to the whole.
  const auto total = [](const NoiseBands& of) {
    return of.fine + of.middle + of.coarse + of.offset;
  };
  const auto share = [&](float NoiseBands::*band) {
    return found.*band / white.*band * (total(white) / total(found));
  };
  return {share(&NoiseBands::fine), share(&NoiseBands::middle), share(&NoiseBands::coarse),
          share(&NoiseBands::offset)};
}

}  // namespace

DifferenceNoise::DifferenceNoise(const FrameNoise& noise, int component,
                                 const GainSettings& settings) {
  const NoiseProfile profile = noise.working_profile(component).value_or(NoiseProfile{1});
  const TemporalNoise& temporal = noise.temporal[component];
  sigma = profile.sigma;
  fresh_share = temporal.fresh_share;
  flicker = temporal.flicker / noise.sigma(component);
  history_scale = temporal.history_scale;
  most_local_factor = std::fmin(
      temporal.scatter, BinState{BinState::kFactorMask << BinState::kFactorShift}.local_factor());
  const NoiseBands bands = bands_of(profile);
  const float middle = settings.middle_weight * bands.middle;
  const float coarse = settings.coarse_weight * bands.coarse;
  const float offset = settings.offset_weight * bands.offset;
  fine_weight = 1 / (bands.fine + middle + coarse + offset);
  middle_weight = settings.middle_weight * fine_weight;
  coarse_weight = settings.coarse_weight * fine_weight;
  offset_weight = settings.offset_weight * fine_weight;
  offset_variance = std::fmax(bands.offset, 0.01F);
  // A bin has 12 fine coefficients and 3 middle ones. The other two are shared with its neighbours.
  scatter = fine_weight * std::sqrt(2 * (bands.fine * bands.fine / 12 + middle * middle / 3 +
                                         1.3F * coarse * coarse + 4 * offset * offset));
  // A frame that repeats has been judged already, so only a gross mismatch counts in it.
  constexpr float kGross = 8;
  const float widening = temporal.scatter * (noise.is_repeat ? kGross : 1);
  scatter *= widening;
  // About one in 10,000, from four free samples up to four that move as one.
  colour = std::fmax((3 * bands.middle + bands.coarse) / 4, 1.0F);
  quarter_limit = 8 * (1 + colour) * widening * widening;
  colour *= temporal.scatter;
}

}  // namespace sureband::detail
