#include "src/noise/sensor_fit.h"

#include <algorithm>
#include <cmath>

namespace sureband::detail {

float SensorFit::variance_at(float brightness) const {
  return std::max(model_.shot * (brightness - model_.black) + model_.read, 1e-3F * unit_);
}

float SensorFit::relative_variance(float brightness) const {
  return variance_at(brightness) / variance_at(model_.black + model_.typical_level);
}

SensorModel SensorFit::scaled_to(float variance) const {
  const float scale = variance / variance_at(model_.black + model_.typical_level);
  return {model_.shot * scale, model_.read * scale, model_.black, model_.typical_level};
}

void SensorFit::add(float brightness, float variance, float weight) {
  // Errors are relative to the last round's line. Where that passes near 0 they are relative to the
  // reading instead, since such great weights would pin the line there.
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
           sums_.levels + x,
           std::min(sums_.least_x, x),
           std::max(sums_.most_x, x)};
}

void SensorFit::end_round() {
  const Sums s = sums_;
  sums_ = {};
  ++round_;
  if (!(s.w > 0)) return;
  // Levels that differ by little more than their noise say nothing about a slope.
  const float range = s.most_x - s.least_x;
  float shot = range * range > 2 * s.y && s.xx > 0 ? std::max(s.xy / s.xx, 0.0F) : 0;
  // Read noise cannot be negative, so such a line is fitted again through the origin. With a black
  // level of 0, which may only mean that none was stated, the line may reach zero further up.
  if (model_.black > 0 && s.y < shot * s.x) {
    shot = (s.xy / s.w + s.x * s.y) / (s.xx / s.w + s.x * s.x);
  }
  model_.shot = shot * std::sqrt(unit_);
  model_.read = (s.y - shot * s.x) * unit_;
  if (model_.black > 0) model_.read = std::max(model_.read, 0.0F);
  model_.typical_level = s.levels / s.count * std::sqrt(unit_);
}

}  // namespace sureband::detail
