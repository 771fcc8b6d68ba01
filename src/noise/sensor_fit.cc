#include "src/noise/sensor_fit.h"

#include <algorithm>

namespace sureband::detail {

float SensorFit::variance_at(float brightness) const {
  return std::max(model_.shot * (brightness - model_.black) + model_.read, 1e-3F * unit_);
}

void SensorFit::add(float brightness, float variance, float weight) {
  const double level = brightness - model_.black;
  // The larger of the two, so that a line which passes near 0 is not held there.
  const double scale = round_ == 0 ? variance : std::max(variance_at(brightness), variance / 2);
  // Texture can only raise a reading, so high ones count for less.
  const double excess = round_ == 0 ? 0 : std::max(variance / variance_at(brightness) - 1, 0.0F);
  const double w = weight / (1 + excess * excess * weight / 4) / scale / scale;
  sums_ = {sums_.w + w,
           sums_.x + w * level,
           sums_.y + w * variance,
           sums_.xx + w * level * level,
           sums_.xy + w * level * variance,
           sums_.count + 1,
           sums_.levels + level};
}

void SensorFit::end_round() {
  const Sums s = sums_;
  sums_ = {};
  ++round_;
  if (!(s.w > 0)) return;
  const double level = s.x / s.w;
  const double variance = s.y / s.w;
  const double spread = s.xx / s.w - level * level;
  // Levels that differ by little more than their noise say nothing about a slope.
  double shot = spread > variance / 4 ? std::max((s.xy / s.w - level * variance) / spread, 0.0) : 0;
  // Only an unstated black level lets the line reach zero above it.
  if (model_.black > 0 && variance < shot * level && s.xy > 0) shot = s.xy / s.xx;
  model_.shot = static_cast<float>(shot);
  model_.read = static_cast<float>(variance - shot * level);
  if (model_.black > 0) model_.read = std::max(model_.read, 0.0F);
  model_.typical_level = static_cast<float>(s.levels / s.count);
}

}  // namespace sureband::detail
