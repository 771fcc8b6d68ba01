#include "src/filter/bin_bilateral.h"

#include <iterator>

#include "src/filter/tap_cross.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "src/filter/bin_bilateral.cc"
#include <hwy/foreach_target.h>

#include "src/filter/biweight-inl.h"

HWY_BEFORE_NAMESPACE();
namespace sureband::detail::HWY_NAMESPACE {
namespace {

// Every other bin of a 7x3 window. Adjacent bins share some noise, so the rest would add little.
constexpr Offset kTaps[] = {{-2, -1}, {0, -1}, {2, -1}, {-3, 0}, {-1, 0},
                            {1, 0},   {3, 0},  {-2, 1}, {0, 1},  {2, 1}};

void smooth_row(const BinBilateralSettings& settings, float sigma, const BinBilateralRows& given,
                int count) {
  const BinBilateralRows rows = given;
  const Vec one = splat(1);
  const Vec inverse_unit_range = splat(1 / (settings.range * sigma));
  const Vec range_over_tolerance =
      splat(settings.range / settings.tolerance * (1 + std::size(kTaps)));
  for (int x = 0; x < count; x += lanes()) {
    const Vec centre = load(rows.means[1] + x);
    const Vec inverse_range = hn::Div(inverse_unit_range, load(rows.levels + x));
    Vec weights = one;
    Vec steps = zero();
    SUREBAND_UNROLL
    for (const Offset tap : kTaps) {
      const Vec step = hn::Sub(load(rows.means[1 + tap.dy] + x + tap.dx), centre);
      const Vec weight = biweight(hn::Mul(step, inverse_range));
      weights = hn::Add(weights, weight);
      steps = hn::MulAdd(weight, step, steps);
    }
    const Vec inverse = hn::Div(one, weights);
    store(hn::MulAdd(steps, inverse, centre), rows.smoothed + x);
    store(hn::Mul(hn::Mul(inverse_range, range_over_tolerance), inverse),
          rows.inverse_tolerance + x);
  }
}

}  // namespace
}  // namespace sureband::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace sureband::detail {

HWY_EXPORT(smooth_row);

void smooth_bins(Target target, const BinBilateralSettings& settings, float sigma,
                 const BinBilateralRows& rows, int count) {
  SUREBAND_DISPATCH(target, smooth_row)(settings, sigma, rows, count);
}

}  // namespace sureband::detail
#endif
