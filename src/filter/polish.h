// A last, light bilateral filter over the blend. The grain that the candidates leave is far
// weaker than the noise was, so a narrow range kernel can take it out and spare the picture.
#ifndef SUREBAND_SRC_FILTER_POLISH_H_
#define SUREBAND_SRC_FILTER_POLISH_H_

#include "port/target.h"

namespace sureband::detail {

struct PolishSettings {
  // 0 for none. At 1 the taps are the 4 diagonal neighbours; above 1, all 8 neighbours and the 8 at
  // this distance.
  int reach = 0;
  float range = 0;       // The step at which a weight, a parabola, ends; over the noise level.
  float near_decay = 0;  // Of the spatial weight one pixel along an axis, as an exponent,
  float far_decay = 0;   // and at the reach.
};

// Rows at -reach, -1, 0, 1 and reach, each at the first column.
struct PolishRows {
  const float* rows[5] = {};
  const float* levels = nullptr;  // At the first bin.
};

// The settings, for one level of noise.
struct Polish {
  static constexpr int kRings = 4;

  Polish() = default;
  Polish(const PolishSettings& settings, float sigma);

  void apply(Target target, const PolishRows& rows, int count, float* out) const;

  int reach = 0;
  float inverse_range = 0;
  float spatial[kRings] = {};  // The diagonals and the axes, near and then far.
};

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_FILTER_POLISH_H_
