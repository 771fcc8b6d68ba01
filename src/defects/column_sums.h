// The work of stripe removal that is done for every row: summing the rises between columns.
#ifndef SUREBAND_SRC_DEFECTS_COLUMN_SUMS_H_
#define SUREBAND_SRC_DEFECTS_COLUMN_SUMS_H_

#include "port/target.h"

namespace sureband::detail {

// Rises are averaged over bands of this many rows, and each band then counts as one measurement.
inline constexpr int kBandRows = 8;

// Entry x of each row is about the rise from column x to the next of its colour. Every row has room
// for a vector on both sides.
struct BandSums {
  float* rises = nullptr;
  float* squares = nullptr;
};

// Over many bands. A band's weight is the inverse of its variance.
struct RiseSums {
  float* weights = nullptr;
  float* rises = nullptr;
  float* squares = nullptr;  // Less what the noise within each band adds to them.
};

void add_row_to_band(Target target, const float* row, int pitch, int count, const BandSums& band);

// Weighs a band by how little of it the `offsets` found so far leave unexplained, and empties it.
// It overwrites the row `scratch`.
void add_band(Target target, const BandSums& band, const float* offsets, int pitch, int count,
              const RiseSums& sums, float* scratch);

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_DEFECTS_COLUMN_SUMS_H_
