// The work of banding removal that touches samples: comparing two rows, and shifting one.
#ifndef SUREBAND_SRC_DEFECTS_ROW_LEVELS_H_
#define SUREBAND_SRC_DEFECTS_ROW_LEVELS_H_

#include "port/target.h"

namespace sureband::detail {

// How much brighter a row is than the previous row of its colours, as most of its columns show it.
struct RowRise {
  float rise = 0;
  float doubt = 0;  // The standard deviation of what the scene adds to `rise`.
  bool known = false;
};

RowRise measure_rise(Target target, const float* above, const float* row, int count);

struct RowToLevel {
  float* samples = nullptr;  // This row and `below` have room for a vector more on the right.
  float* below = nullptr;    // The next row of the same colours, as it came.
  int count = 0;
  int pitch = 1;  // From a sample to the next of its colour.
  int y = 0;
  float max_code = 0;  // 0 for floats.
};

// Subtracts the row's offset and each column's. Integer samples are dithered, so that a fraction of
// a code survives their rounding. What shows no offsets is left alone: clipped samples, and areas
// of one value, such as a black bar, an overlay or the white of limited-range YUV.
void lower_row(Target target, const RowToLevel& row, float offset, const float* column_offsets);

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_DEFECTS_ROW_LEVELS_H_
