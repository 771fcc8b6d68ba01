// The output: the input plus its weighted residuals.
#ifndef SUREBAND_SRC_SURE_BLEND_H_
#define SUREBAND_SRC_SURE_BLEND_H_

#include "src/sure/weight_field.h"

namespace sureband::detail {

// Rows are given at column 0.
struct BlendRow {
  int candidates = 0;
  const float* input = nullptr;
  const float* residual[kMaxCandidates] = {};
  const float* weights = nullptr;  // One for each candidate, or null to take them from `field`.
  FieldRow field{};
};

// Writes columns [left, left + count) to out[0, count), and on to the next whole cell. `out` may be
// those columns of the first residual.
void blend(Target target, const BlendRow& row, int left, int count, float* out);

// Moves a filtered row back toward the input, to `amount` of the way from it.
void keep_grain(Target target, const float* input, float amount, int count, float* filtered);

// Holds a blended row within the range of each pixel's 3x3 input neighbours, wherever those show no
// noise. This is what keeps a clean edge from ringing. `leeway` widens the range everywhere.
void limit_overshoot(Target target, const float* above, const float* input, const float* below,
                     float leeway, int count, float* blended);

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_SURE_BLEND_H_
