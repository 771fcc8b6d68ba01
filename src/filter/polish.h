// The polish: a last, light bilateral filter over the blend. The noise that the candidates leave is
// far weaker than the input's, so a narrow range kernel can remove it and spare the picture. That
// kernel is the parabola max(1 - (step / limit)^2, 0).
#ifndef SUREBAND_SRC_FILTER_POLISH_H_
#define SUREBAND_SRC_FILTER_POLISH_H_

#include "port/target.h"

namespace sureband::detail {

struct PolishSettings {
  // 0 for none. At 1 the taps are the 4 diagonal neighbours; above 1, all 8 neighbours and the 8 at
  // this distance.
  int reach = 0;
  float range = 0;       // The limit of a step, in standard deviations of the input's noise.
  float near_decay = 0;  // The spatial weight is exp(-near_decay) one pixel along an axis,
  float far_decay = 0;   // and exp(-far_decay) at `reach` pixels.
};

// Rows at -reach, -1, 0, 1 and reach, each at the first column.
struct PolishRows {
  const float* rows[5] = {};
  const float* levels = nullptr;  // At the first bin.
};

// The settings, for one level of noise.
struct Polish {
  static constexpr int kCrosses = 4;

  Polish() = default;
  Polish(const PolishSettings& settings, float sigma);

  void apply(Target target, const PolishRows& rows, int count, float* out) const;

  int reach = 0;
  float inverse_range = 0;
  float spatial[kCrosses] = {};  // The diagonals and the axes, near and then far.
};

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_FILTER_POLISH_H_
