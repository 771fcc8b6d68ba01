#include "src/noise/unevenness.h"

#include <algorithm>
#include <cmath>

namespace sureband::detail {

float interpolate(const float* values, int count, float position) {
  const float held = position > 0 ? std::min(position, static_cast<float>(count - 1)) : 0;
  const int below = static_cast<int>(held);
  const int above = std::min(below + 1, count - 1);
  return values[below] + (held - static_cast<float>(below)) * (values[above] - values[below]);
}

BrightnessAxis BrightnessAxis::between(float darkest, float brightest) {
  constexpr float kNarrowest = 1e-30F;
  const float range = brightest - darkest;
  return {darkest, range > kNarrowest ? kTopKnot * kTopKnot / range : 0};
}

float BrightnessAxis::position_of(float brightness) const {
  const float square = (brightness - darkest) * scale;
  return square > 0 ? std::min(std::sqrt(square), float{kCurveKnots - 1}) : 0;
}

float BrightnessAxis::brightness_at(int knot) const {
  return scale > 0 ? darkest + static_cast<float>(knot * knot) / scale : darkest;
}

Unevenness::Unevenness() {
  std::fill_n(curve, kCurveKnots, 1.0F);
  std::fill_n(read_share, kCurveKnots, 0.0F);
  for (float* row : field) std::fill_n(row, kFieldNodes, 1.0F);
}

float Unevenness::curve_at(float brightness) const {
  return interpolate(curve, kCurveKnots, axis.position_of(brightness));
}

float Unevenness::field_at(float across, float down) const {
  const float position = std::clamp(down, 0.0F, 1.0F) * (kFieldNodes - 1);
  const int row = std::min(static_cast<int>(position), kFieldNodes - 2);
  const float ends[] = {interpolate(field[row], kFieldNodes, across * (kFieldNodes - 1)),
                        interpolate(field[row + 1], kFieldNodes, across * (kFieldNodes - 1))};
  return interpolate(ends, 2, position - static_cast<float>(row));
}

}  // namespace sureband::detail
