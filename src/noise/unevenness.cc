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
  for (float* row : field) std::fill_n(row, kMostFieldNodes, 1.0F);
}

float Unevenness::curve_at(float brightness) const {
  return interpolate(curve, kCurveKnots, axis.position_of(brightness));
}

float Unevenness::field_at(float x, float y) const {
  const float position = std::max(down.position_of(std::min(y, 1.0F)), 0.0F);
  const int row = std::clamp(static_cast<int>(position), 0, std::max(down.nodes - 2, 0));
  const auto along = [&](int index) {
    return interpolate(field[std::min(index, down.nodes - 1)], across.nodes, across.position_of(x));
  };
  const float ends[] = {along(row), along(row + 1)};
  return interpolate(ends, 2, position - static_cast<float>(row));
}

}  // namespace sureband::detail
