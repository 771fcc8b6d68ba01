#include "src/filter/polish.h"

#include <cmath>

#include "src/base/features.h"
#include "src/filter/tap_cross.h"
#include "src/noise/unevenness.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "src/filter/polish.cc"
#include <hwy/foreach_target.h>

#include "src/base/bins-inl.h"

HWY_BEFORE_NAMESPACE();
namespace sureband::detail::HWY_NAMESPACE {
namespace {

template <int kCrosses>
void polish_crosses(const Polish polish, const PolishRows rows, int count, float* out) {
  for_each_vector(rows.levels, count, [&](ptrdiff_t x, Vec level) SUREBAND_LAMBDA {
    const Vec centre = load(rows.rows[2] + x);
    // Weights are scaled by the local noise level's square, to spare each tap a division.
    const Vec limit = hn::Mul(level, level);
    Vec weights = limit;
    Vec drops = zero();
    SUREBAND_UNROLL
    for (int cross = 0; cross < kCrosses; ++cross) {
      const bool far = cross >= 2;
      Offset to{1, 1 - cross % 2};
      Vec cross_weights = zero();
      Vec cross_drops = zero();
      SUREBAND_UNROLL
      for (int turn = 0; turn < kTapsInCross; ++turn, to = to.turned()) {
        const float* const row = rows.rows[2 + (far ? 2 : 1) * to.dy];
        const Vec drop = hn::Sub(centre, load(row + x + (far ? polish.reach : 1) * to.dx));
        const Vec step = hn::Mul(drop, splat(polish.inverse_range));
        const Vec weight = hn::Max(hn::NegMulAdd(step, step, limit), zero());
        cross_weights = turn == 0 ? weight : hn::Add(cross_weights, weight);
        cross_drops = turn == 0 ? hn::Mul(weight, drop) : hn::MulAdd(weight, drop, cross_drops);
      }
      weights = hn::MulAdd(cross_weights, splat(polish.spatial[cross]), weights);
      drops = cross == 0 ? hn::Mul(cross_drops, splat(polish.spatial[cross]))
                         : hn::MulAdd(cross_drops, splat(polish.spatial[cross]), drops);
    }
    store(hn::Sub(centre, hn::Div(drops, weights)), out + x);
  });
}

void polish_row(const Polish& polish, const PolishRows& rows, int count, float* out) {
  if (kWithLargePresets && polish.reach > 1)
    return polish_crosses<Polish::kCrosses>(polish, rows, count, out);
  polish_crosses<1>(polish, rows, count, out);
}

}  // namespace
}  // namespace sureband::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace sureband::detail {

HWY_EXPORT(polish_row);

Polish::Polish(const PolishSettings& settings, float sigma)
    : reach(settings.reach),
      inverse_range(reach > 0 ? 1 / (settings.range * sigma) : 0),
      spatial{std::exp(-2 * settings.near_decay), std::exp(-settings.near_decay),
              std::exp(-2 * settings.far_decay), std::exp(-settings.far_decay)} {}

void Polish::apply(Target target, const PolishRows& rows, int count, float* out) const {
  SUREBAND_DISPATCH(target, polish_row)(*this, rows, count, out);
}

}  // namespace sureband::detail
#endif
