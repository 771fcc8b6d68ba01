#include "src/filter/polish.h"

#include <cmath>

#include "src/base/features.h"
#include "src/filter/tap_ring.h"
#include "src/noise/unevenness.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "src/filter/polish.cc"
#include <hwy/foreach_target.h>

#include "src/base/bins-inl.h"

HWY_BEFORE_NAMESPACE();
namespace sureband::detail::HWY_NAMESPACE {
namespace {

template <int kRings>
void polish_rings(const Polish polish, const PolishRows rows, int count, float* out) {
  for (int x = 0; x < count; x += lanes()) {
    const Vec centre = load(rows.rows[2] + x);
    // Weights are scaled by the level's square, which spares each step a division by it.
    const Vec level = load_repeated<kBinSize>(rows.levels, x);
    const Vec limit = hn::Mul(level, level);
    Vec weights = limit;
    Vec drops = zero();
    SUREBAND_UNROLL
    for (int ring = 0; ring < kRings; ++ring) {
      const bool far = ring >= 2;
      Offset to{1, 1 - ring % 2};
      Vec ring_weights = zero();
      Vec ring_drops = zero();
      SUREBAND_UNROLL
      for (int turn = 0; turn < kTapsInRing; ++turn, to = to.turned()) {
        const float* const row = rows.rows[2 + (far ? 2 : 1) * to.dy];
        const Vec drop = hn::Sub(centre, load(row + x + (far ? polish.reach : 1) * to.dx));
        const Vec step = hn::Mul(drop, splat(polish.inverse_range));
        const Vec weight = hn::Max(hn::NegMulAdd(step, step, limit), zero());
        ring_weights = turn == 0 ? weight : hn::Add(ring_weights, weight);
        ring_drops = turn == 0 ? hn::Mul(weight, drop) : hn::MulAdd(weight, drop, ring_drops);
      }
      weights = hn::MulAdd(ring_weights, splat(polish.spatial[ring]), weights);
      drops = hn::MulAdd(ring_drops, splat(polish.spatial[ring]), drops);
    }
    store(hn::Sub(centre, hn::Div(drops, weights)), out + x);
  }
}

void polish_row(const Polish& polish, const PolishRows& rows, int count, float* out) {
  if (kWithLargePresets && polish.reach > 1)
    return polish_rings<Polish::kRings>(polish, rows, count, out);
  polish_rings<1>(polish, rows, count, out);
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
