// A last, light bilateral filter over the blend. The grain that the candidates leave is far
// weaker than the noise was, so a narrow range kernel can take it out and spare the picture.
#ifndef SUREBAND_SRC_FILTER_POLISH_H_
#define SUREBAND_SRC_FILTER_POLISH_H_

#include "port/target.h"

namespace sureband::detail {

struct PolishSettings {
  // 0 for none. The taps are the 8 neighbours and, above 1, the 8 at this distance as well.
  int reach = 0;
  float range = 0;       // sigma_r over the noise level.
  float near_decay = 0;  // Of the spatial weight one pixel along an axis, as an exponent,
  float far_decay = 0;   // and at the reach.
};

// Rows at -reach, -1, 0, 1 and reach, each at the first column.
struct PolishRows {
  const float* rows[5] = {};
  const float* levels = nullptr;  // At the first bin.
};

void polish(Target target, const PolishSettings& settings, float sigma, const PolishRows& rows,
            int count, float* out);

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_FILTER_POLISH_H_
