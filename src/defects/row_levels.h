// The work of banding removal that touches samples: comparing two rows, and shifting one.
#ifndef SUREBAND_SRC_DEFECTS_ROW_LEVELS_H_
#define SUREBAND_SRC_DEFECTS_ROW_LEVELS_H_

#include "port/target.h"

namespace sureband::detail {

// How much brighter a row is than the last of its colours, in the columns that agree.
struct RowRise {
  float rise = 0;
  float doubt = 0;  // The deviation of what the scene adds to `rise`.
  bool known = false;
};

RowRise measure_rise(Target target, const float* above, const float* row, int count);

// Subtracts `offset`. Integer samples (`max_code` above 0) are dithered, so that a fraction of a
// code survives their rounding, and those that are clipped stay so.
void lower_row(Target target, float* row, int count, float offset, float max_code, int y);

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_DEFECTS_ROW_LEVELS_H_
