#include "src/transform/mend.h"

#include <algorithm>
#include <cmath>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "src/transform/mend.cc"
#include <hwy/foreach_target.h>

#include "src/base/vector-inl.h"

HWY_BEFORE_NAMESPACE();
namespace sureband::detail::HWY_NAMESPACE {
namespace {

// Sums of a few samples must not overflow.
constexpr float kLargestSample = 1e37F;

void mend_run(float* run, int count) {
  bool sound[kMaxLanes];
  for (int i = 0; i < count; ++i) sound[i] = std::abs(run[i]) <= kLargestSample;
  for (int i = 0; i < count; ++i) {
    if (sound[i]) continue;
    run[i] = 0;
    for (int distance = count; distance > 0; --distance) {
      if (i + distance < count && sound[i + distance]) run[i] = run[i + distance];
      if (i >= distance && sound[i - distance]) run[i] = run[i - distance];
    }
  }
}

void mend_row(float* row, int count) {
  for (int x = 0; x < count; x += lanes()) {
    if (hn::AllTrue(Tag(), no_larger(load(row + x), splat(kLargestSample)))) continue;
    const int first = x / kMaxLanes * kMaxLanes;
    mend_run(row + first, std::min(kMaxLanes, count - first));
  }
}

void extend_row(float* row, int count, float max_code, float below, float above) {
  for (int x = 0; x < count; x += lanes()) {
    const Vec value = load(row + x);
    const Vec bright = hn::IfThenElse(no_larger(splat(max_code), value), splat(above), value);
    store(hn::IfThenElse(hn::Eq(value, zero()), splat(below), bright), row + x);
  }
}

}  // namespace
}  // namespace sureband::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace sureband::detail {

HWY_EXPORT(mend_row);
HWY_EXPORT(extend_row);

void mend_dead_samples(Target target, float* row, int count) {
  SUREBAND_DISPATCH(target, mend_row)(row, count);
}

void extend_clipped(Target target, float* row, int count, float max_code, float sigma_at_zero,
                    float sigma_at_max) {
  // The mean excess runs from 0.8 sigma, for a level at the limit, to 0.5 for one a sigma inside.
  // This one value keeps the bias under 0.05 sigma throughout, where it would reach 0.4.
  constexpr float kMeanExcess = 0.72F;
  SUREBAND_DISPATCH(target, extend_row)
  (row, count, max_code, -kMeanExcess * sigma_at_zero, max_code + kMeanExcess * sigma_at_max);
}

}  // namespace sureband::detail
#endif
