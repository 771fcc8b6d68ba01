// What noise alone puts into the statistics of a difference between frames.
#ifndef SUREBAND_SRC_TEMPORAL_DIFFERENCE_NOISE_H_
#define SUREBAND_SRC_TEMPORAL_DIFFERENCE_NOISE_H_

#include "src/noise/profile.h"
#include "src/temporal/settings.h"

namespace sureband::detail {

// The offset is the mean of 3x3 bins, weighted 1 2 1 each way. Under white noise it has this share
// of one bin's variance, and a bin less its offset has that.
inline constexpr float kOffsetShare = 36.0F / 256;
inline constexpr float kCoarseShare = 0.5F + kOffsetShare;

// The noise's variance in each band, over that of white noise.
struct NoiseBands {
  float fine = 0;
  float middle = 0;
  float coarse = 0;
  float offset = 0;
};

NoiseBands bands_of(const NoiseProfile& profile);

struct DifferenceNoise {
  DifferenceNoise() = default;
  DifferenceNoise(const NoiseProfile& profile, const GainSettings& settings);

  float sigma = 1;
  float changing = 1;  // The share of the variance that is new in each frame of a still scene.
  // Each band's weight, such that noise of the profile's variance has an energy of 1.
  float fine_weight = 0;
  float middle_weight = 0;
  float coarse_weight = 0;
  float offset_weight = 0;
  float offset_variance = 1;  // Over that of white noise.
  float scatter = 0;          // The standard deviation of one bin's energy.
  // Noise seldom lifts the energy of a quarter of a bin further than this above the rest.
  float quarter_limit = 0;
  float colour = 1;  // See SearchNoise.
};

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_TEMPORAL_DIFFERENCE_NOISE_H_
