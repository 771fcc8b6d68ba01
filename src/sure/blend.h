// The output: the input plus its weighted residuals.
#ifndef SUREBAND_SRC_SURE_BLEND_H_
#define SUREBAND_SRC_SURE_BLEND_H_

#include "src/sure/weight_field.h"

namespace sureband::detail {

inline constexpr int kMaxBlendColumns = 256;

// Rows are given at column 0.
struct BlendRow {
  int candidates = 0;
  const float* input = nullptr;
  const float* residual[kMaxCandidates] = {};
  const float* weights = nullptr;  // One for each candidate, or null to take them from `field`.
  FieldRow field{};
  float amount = 1;  // Scales every residual.
};

// Writes columns [left, left + count) to out[0, count), and on to the next whole cell.
void blend(Target target, const BlendRow& row, int left, int count, float* out);

// Holds a blended row within the range of each pixel's 3x3 input neighbours, wherever those show no
// noise. This is what keeps a clean edge from ringing. `leeway` widens the range everywhere.
void limit_overshoot(Target target, const float* above, const float* input, const float* below,
                     float leeway, int count, float* blended);

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_SURE_BLEND_H_
