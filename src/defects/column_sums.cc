#include "src/defects/column_sums.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "src/defects/column_sums.cc"
#include <hwy/foreach_target.h>

#include "src/base/vector-inl.h"

// No multiply-add is fused here, so that every target finds the same stripes.
HWY_BEFORE_NAMESPACE();
namespace sureband::detail::HWY_NAMESPACE {
namespace {

// A band's variance is pooled over this many rises on each side. One column's variance alone would
// favour whichever bands happen to agree with the offsets so far.
constexpr int kPooled = 2;
// Keeps a band with no noise from outweighing all the others without limit.
constexpr float kLeastVarianceShare = 1e-3F;
constexpr float kSpreadShare = 0.03F;

HWY_INLINE Vec square(Vec value) { return hn::Mul(value, value); }
HWY_INLINE void add_to(float* sums, Vec value) { store(hn::Add(load(sums), value), sums); }

// The mean of a band's rises, and their variance about it.
HWY_INLINE Vec mean_rise(const BandSums& band, int x, Vec& spread) {
  const Vec per_row = splat(1.0F / kBandRows);
  const Vec mean = hn::Mul(load(band.rises + x), per_row);
  spread = hn::Abs(hn::Sub(hn::Mul(load(band.squares + x), per_row), square(mean)));
  return mean;
}

void add_row(const float* row, int pitch, int count, BandSums band) {
  for (int x = 0; x < count; x += lanes()) {
    const Vec rise = hn::Sub(load(row + x + pitch), load(row + x));
    add_to(band.rises + x, rise);
    add_to(band.squares + x, square(rise));
  }
}

void weigh_band(BandSums band, const float* offsets, int pitch, int count, RiseSums sums,
                float* variances) {
  for (int x = 0; x < count; x += lanes()) {
    Vec spread = zero();
    const Vec mean = mean_rise(band, x, spread);
    const Vec explained = hn::Sub(load(offsets + x + pitch), load(offsets + x));
    const Vec least = hn::Add(hn::Mul(spread, splat(kSpreadShare)),
                              hn::Mul(square(mean), splat(kLeastVarianceShare)));
    store(hn::Add(square(hn::Sub(mean, explained)), least), variances + x);
  }
  for (int out = 1; out <= kPooled * pitch; ++out) {
    variances[-out] = variances[0];
    variances[count - 1 + out] = variances[count - 1];
  }

  for (int x = 0; x < count; x += lanes()) {
    Vec pooled = zero();
    for (int i = -kPooled; i <= kPooled; ++i)
      pooled = hn::Add(pooled, load(variances + x + i * pitch));
    Vec spread = zero();
    const Vec mean = mean_rise(band, x, spread);
    const Vec weight = hn::Div(splat(2 * kPooled + 1), pooled);
    // Where the rows are clipped or blank, no stripe shows. Floats may also overflow.
    const Vec largest = splat(1e30F);
    const auto counts = hn::AndNot(hn::Eq(load(band.squares + x), zero()),
                                   hn::And(no_larger(weight, largest), no_larger(pooled, largest)));
    const Vec steady = hn::Sub(square(mean), hn::Mul(spread, splat(1.0F / (kBandRows - 1))));
    add_to(sums.weights + x, hn::IfThenElseZero(counts, weight));
    add_to(sums.rises + x, hn::IfThenElseZero(counts, hn::Mul(weight, mean)));
    add_to(sums.squares + x, hn::IfThenElseZero(counts, hn::Mul(weight, steady)));
    store(zero(), band.rises + x);
    store(zero(), band.squares + x);
  }
}

}  // namespace
}  // namespace sureband::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace sureband::detail {

HWY_EXPORT(add_row);
HWY_EXPORT(weigh_band);

void add_row_to_band(Target target, const float* row, int pitch, int count, const BandSums& band) {
  SUREBAND_DISPATCH(target, add_row)(row, pitch, count, band);
}

void add_band(Target target, const BandSums& band, const float* offsets, int pitch, int count,
              const RiseSums& sums, float* scratch) {
  SUREBAND_DISPATCH(target, weigh_band)(band, offsets, pitch, count, sums, scratch);
}

}  // namespace sureband::detail
#endif
