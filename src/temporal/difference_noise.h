// What noise alone puts into the statistics of a difference between frames.
//
// A difference is split into four bands: fine, within 2x2 samples; middle, between the quarters of
// a bin; coarse, between a bin and its offset; and the offset, which is the mean of 3x3 bins.
#ifndef SUREBAND_SRC_TEMPORAL_DIFFERENCE_NOISE_H_
#define SUREBAND_SRC_TEMPORAL_DIFFERENCE_NOISE_H_

#include "src/temporal/settings.h"
#include "src/tracker/frame_noise.h"

namespace sureband::detail {

// The offset weighs its bins 1 2 1 each way. Under white noise it has the first share of one bin's
// variance, and the coarse band has the second.
inline constexpr float kOffsetShare = 36.0F / 256;
inline constexpr float kCoarseShare = 0.5F + kOffsetShare;

struct DifferenceNoise {
  DifferenceNoise() = default;
  // The component must have noise.
  DifferenceNoise(const FrameNoise& noise, int component, const GainSettings& settings);

  float sigma = 1;  // In the units of the working rows.
  // These three are as in TemporalNoise, but the flicker is in units of sigma.
  float fresh_share = 1;
  float flicker = 0;
  float history_scale = 1;
  float most_local_factor = 1;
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
