#include "src/noise/sensor_fit.h"

#include <algorithm>
#include <cmath>

namespace sureband::detail {

float SensorFit::variance_at(float brightness) const {
  return std::max(model_.shot * (brightness - model_.black) + model_.read, 1e-3F * unit_);
}

void SensorFit::add(float brightness, float variance, float weight) {
  // The larger of the two, so that a line which passes near 0 is not held there.
  const float scale =
      (round_ == 0 ? variance : std::max(variance_at(brightness), variance / 2)) / unit_;
  // Texture can only raise a reading, so high ones count for less.
  const float excess = round_ == 0 ? 0 : std::max(variance / variance_at(brightness) - 1, 0.0F);
  const float w = weight / (1 + excess * excess * weight / 4) / scale / scale;
  if (!(w > 0 && std::isfinite(w))) return;
  const float x = (brightness - model_.black) / std::sqrt(unit_);
  const float dx = x - sums_.x;
  const float dy = variance / unit_ - sums_.y;
  const float share = w / (sums_.w + w);
  sums_ = {sums_.w + w,
           sums_.x + share * dx,
           sums_.y + share * dy,
           sums_.xx + sums_.w * share * dx * dx,
           sums_.xy + sums_.w * share * dx * dy,
           sums_.count + 1,
           sums_.levels + x};
}

void SensorFit::end_round() {
  const Sums s = sums_;
  sums_ = {};
  ++round_;
  if (!(s.w > 0)) return;
  // Levels that differ by little more than their noise say nothing about a slope.
  float shot = s.xx / s.w > s.y / 4 ? std::max(s.xy / s.xx, 0.0F) : 0;
  // Only an unstated black level lets the line reach zero above it.
  if (model_.black > 0 && s.y < shot * s.x) {
    shot = (s.xy / s.w + s.x * s.y) / (s.xx / s.w + s.x * s.x);
  }
  model_.shot = shot * std::sqrt(unit_);
  model_.read = (s.y - shot * s.x) * unit_;
  if (model_.black > 0) model_.read = std::max(model_.read, 0.0F);
  model_.typical_level = s.levels / s.count * std::sqrt(unit_);
}

}  // namespace sureband::detail
