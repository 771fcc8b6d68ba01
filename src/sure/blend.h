// The blend, which is the input plus the weighted residuals of the candidates, and two adjustments
// of it: keeping some grain, and limiting overshoot at edges.
#ifndef SUREBAND_SRC_SURE_BLEND_H_
#define SUREBAND_SRC_SURE_BLEND_H_

#include "src/sure/weight_field.h"

namespace sureband::detail {

// Rows are given at column 0.
struct BlendRow {
  int candidates = 0;
  const float* input = nullptr;
  // With levels, the residuals are codes as the accumulator wrote them. Without, they are floats.
  const float* levels = nullptr;
  float sigma = 0;
  const int16_t* codes[kMaxCandidates] = {};
  const float* residual[kMaxCandidates] = {};
  const float* weights = nullptr;  // One for each candidate, or null to take them from `field`.
  FieldRow field{};
};

// Writes out[left, right), and on to the next whole cell. `left` is the start of a cell.
void blend(Target target, const BlendRow& row, int left, int right, float* out);

// Moves a filtered row back toward the input, to `amount` of the way from it.
void keep_grain(Target target, const float* input, float amount, int count, float* filtered);

// At column 0.
struct Neighbours {
  const float* above = nullptr;
  const float* input = nullptr;
  const float* below = nullptr;
  const float* levels = nullptr;
};

// Holds blended[left, right) within the range of each pixel's 3x3 input neighbours, wherever those
// show no noise. This is what keeps a clean edge from ringing. `leeway` times the level widens the
// range everywhere.
void limit_overshoot(Target target, const Neighbours& rows, float leeway, int left, int right,
                     float* blended);

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_SURE_BLEND_H_
