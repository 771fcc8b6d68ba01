#include "src/filter/polish.h"

#include <cmath>

#include "src/noise/unevenness.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "src/filter/polish.cc"
#include <hwy/foreach_target.h>

#include "src/base/bins-inl.h"
#include "src/filter/exponential-inl.h"

HWY_BEFORE_NAMESPACE();
namespace sureband::detail::HWY_NAMESPACE {
namespace {

template <bool kFar>
void polish_taps(const PolishSettings& settings, float sigma, PolishRows rows, int count,
                 float* out) {
  const Vec even_scale = splat(std::sqrt(kRoughUnit / 2) / (settings.range * sigma));
  const int reach = settings.reach;
  const float near_decay = kRoughUnit * settings.near_decay;
  const float far_decay = kRoughUnit * settings.far_decay;
  for (int x = 0; x < count; x += lanes()) {
    const Vec centre = load(rows.rows[2] + x);
    const Vec scale = hn::Div(even_scale, load_repeated<kBinSize>(rows.levels, x));
    Vec weights = splat(1);
    Vec steps = zero();
    SUREBAND_UNROLL
    for (int tap = 0; tap < (kFar ? 16 : 8); ++tap) {
      const bool far = tap >= 8;
      const int place = tap % 8 + (tap % 8 >= 4 ? 1 : 0);  // In a 3x3 square, skipping its middle.
      const int dx = place % 3 - 1;
      const int dy = place / 3 - 1;
      const Vec step =
          hn::Sub(load(rows.rows[2 + (far ? 2 * dy : dy)] + x + (far ? reach * dx : dx)), centre);
      const Vec scaled = hn::Mul(step, scale);
      const float spatial =
          kRoughOne - static_cast<float>(dx * dx + dy * dy) * (far ? far_decay : near_decay);
      const Vec weight = rough_exp(hn::NegMulAdd(scaled, scaled, splat(spatial)));
      weights = hn::Add(weights, weight);
      steps = hn::MulAdd(weight, step, steps);
    }
    store(hn::Add(centre, hn::Div(steps, weights)), out + x);
  }
}

void polish_row(const PolishSettings& settings, float sigma, const PolishRows& rows, int count,
                float* out) {
  if (settings.reach > 1) return polish_taps<true>(settings, sigma, rows, count, out);
  polish_taps<false>(settings, sigma, rows, count, out);
}

}  // namespace
}  // namespace sureband::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace sureband::detail {

HWY_EXPORT(polish_row);

void polish(Target target, const PolishSettings& settings, float sigma, const PolishRows& rows,
            int count, float* out) {
  SUREBAND_DISPATCH(target, polish_row)(settings, sigma, rows, count, out);
}

}  // namespace sureband::detail
#endif
