// The cheap coarse scale: a bilateral filter on the means of bins (squares of 4x4 pixels), whose
// result the output is then drawn toward. It looks only one row of bins ahead.
//
// With the biweight b(t) = max(1 - t^2, 0)^2, a bin m and its neighbours m_i become
//   smoothed = m + sum(w_i (m_i - m)) / (1 + sum(w_i)),  w_i = b((m_i - m) / range).
// draw_toward_bins() in enlarge.h applies the result.
#ifndef SUREBAND_SRC_FILTER_BIN_BILATERAL_H_
#define SUREBAND_SRC_FILTER_BIN_BILATERAL_H_

#include "port/target.h"

namespace sureband::detail {

// In standard deviations of the noise in a bin's mean.
struct BinBilateralSettings {
  float range = 0;      // A neighbour that differs by more has no weight.
  float tolerance = 0;  // A pixel that is further from the smoothed bins is left alone.
};

// Bins that are read on each side.
inline constexpr int kBinBilateralReach = 3;

// Each is at the first bin.
struct BinBilateralRows {
  const float* means[3] = {};     // The row above, the row itself and the row below.
  const float* levels = nullptr;  // The local noise, over the sigma that the filter is given.
  float* smoothed = nullptr;
  // Of each bin. The tolerance shrinks with the share of the neighbours that agree with the bin,
  // so pixels beside an edge or around a small light are hardly moved.
  float* inverse_tolerance = nullptr;
};

// Writes `count` bins, and on to the end of a vector.
void smooth_bins(Target target, const BinBilateralSettings& settings, float sigma,
                 const BinBilateralRows& rows, int count);

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_FILTER_BIN_BILATERAL_H_
