// The work of stripe removal that is done for every row: summing the rises, which are the
// differences from each column to the next of its colour.
#ifndef SUREBAND_SRC_DEFECTS_COLUMN_SUMS_H_
#define SUREBAND_SRC_DEFECTS_COLUMN_SUMS_H_

#include "port/target.h"

namespace sureband::detail {

// Rises are averaged over bands of this many rows, and each band then counts as one measurement.
inline constexpr int kBandRows = 8;

// One band's sums, indexed by a rise's left column. Each row has a vector's room on both sides.
struct BandSums {
  float* rises = nullptr;
  float* squares = nullptr;
};

// Weighted sums over many bands. A band's weight is the inverse of its variance.
struct RiseSums {
  float* weights = nullptr;
  float* rises = nullptr;
  float* squares = nullptr;  // Less what the noise within each band adds to them.
};

void add_row_to_band(Target target, const float* row, int pitch, int count, const BandSums& band);

// Adds a band to `sums`, and empties the band. The better the `offsets` found so far explain the
// band, the more it weighs. The row `scratch` is overwritten.
void add_band(Target target, const BandSums& band, const float* offsets, int pitch, int count,
              const RiseSums& sums, float* scratch);

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_DEFECTS_COLUMN_SUMS_H_
