// From histograms of blocks to a description of the noise.
#ifndef SUREBAND_SRC_NOISE_FIT_H_
#define SUREBAND_SRC_NOISE_FIT_H_

#include "src/noise/histogram.h"

namespace sureband::detail {

// Additive noise: the extra columns are the bands' energies.
inline constexpr int kAdditiveColumns = kFirstExtra + kBands;
// Its sigma is 0 if too few of the `seen` blocks showed any noise. `luma` is null for luma
// itself; for chroma it is what the luma showed.
NoiseProfile fit_additive(const Histogram& histogram, int seen, const NoiseProfile* luma);

// Sensor noise: a histogram for each octave of brightness, whose extra column is the level above
// black.
inline constexpr int kSensorColumns = kFirstExtra + 1;
inline constexpr int kSensorOctaves = 10;
// `storage` holds the histograms back to back.
SensorModel fit_sensor(float* storage, int seen, float black);

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_NOISE_FIT_H_
