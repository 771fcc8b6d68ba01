#include "src/sure/tuner.h"

#include <algorithm>
#include <cmath>

namespace sureband::detail {
namespace {

// SURE has two local minima, one where each of the paper's filters has most of the weight. The grid
// finds the lower, and the compass search refines it.
constexpr Trial kGrid[] = {{1.6F, 3},    {1.6F, 2.1F}, {1.6F, 1.5F}, {1.8F, 1},
                           {1.8F, 0.7F}, {3, 0.7F},    {3, 0.45F}};
constexpr int kGridSize = sizeof kGrid / sizeof kGrid[0];
constexpr int kDirections = 4;
constexpr int kMostTrials = 48;

bool same(Trial a, Trial b) {
  return std::abs(a.sigma_s - b.sigma_s) <= 1e-3F * a.sigma_s &&
         std::abs(a.range - b.range) <= 1e-3F * a.range;
}

}  // namespace

Tuner::Tuner(Pins pins) : pins_(pins), ratio_(1.3F) { trial_ = on_grid(); }

Trial Tuner::on_grid() const {
  return {pins_.sigma_s.value_or(kGrid[tried_].sigma_s), pins_.range.value_or(kGrid[tried_].range)};
}

Trial Tuner::beside_best() const {
  Trial next = best_;
  const float ratio = direction_ < kDirections / 2 ? ratio_ : 1 / ratio_;
  if (direction_ % 2 == 0 && !pins_.sigma_s)
    next.sigma_s = std::clamp(next.sigma_s * ratio, 0.5F, kLargestSigmaS);
  if (direction_ % 2 == 1 && !pins_.range) next.range = std::clamp(next.range * ratio, 0.1F, 8.0F);
  return next;
}

void Tuner::propose() {
  for (; !done(); ++failures_, direction_ = (direction_ + 1) % kDirections) {
    if (failures_ >= kDirections) {
      ratio_ = std::sqrt(ratio_);
      failures_ = 0;
    }
    trial_ = beside_best();
    if (!same(trial_, best_) && !same(trial_, left_behind_)) return;
  }
}

void Tuner::observe(float risk) {
  if (done()) return;
  if (tried_ == 0 || risk < least_risk_) {
    left_behind_ = best_;
    best_ = trial_;
    least_risk_ = risk;
    failures_ = 0;
  } else if (tried_ >= kGridSize) {
    ++failures_;
    direction_ = (direction_ + 1) % kDirections;
  }
  ++tried_;
  if (tried_ < kGridSize) {
    trial_ = on_grid();
  } else if (tried_ < kMostTrials) {
    propose();
  } else {
    ratio_ = 0;
  }
}

}  // namespace sureband::detail
