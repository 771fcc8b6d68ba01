#include "src/filter/direct.h"

#include <algorithm>
#include <cmath>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "src/filter/direct.cc"
#include <hwy/foreach_target.h>

#include "src/filter/exponential-inl.h"

HWY_BEFORE_NAMESPACE();
namespace sureband::detail::HWY_NAMESPACE {
namespace {

enum Sum { kWeight, kValue, kSlope, kSlopeValue, kSumCount };

// Values are taken relative to the centre pixel, which keeps a constant exactly constant.
template <bool kExact, bool kNear>
HWY_INLINE void add_tap(const TapPair& tap, Vec guide_step, Vec value_step,
                        Vectors<kSumCount>& sums, Vec& shared) {
  const Vec weight = kExact ? fine_decay(hn::MulAdd(guide_step, guide_step, splat(tap.exponent)))
                            : rough_exp(hn::NegMulAdd(guide_step, guide_step, splat(tap.exponent)));
  Vec slope = hn::Mul(weight, guide_step);
  if constexpr (kNear) {
    slope = hn::Mul(slope, splat(tap.slope));
    shared = hn::MulAdd(weight, splat(tap.correlation), shared);
  }
  sums.set(kWeight, hn::Add(sums[kWeight], weight));
  sums.set(kValue, hn::MulAdd(weight, value_step, sums[kValue]));
  sums.set(kSlope, hn::Add(sums[kSlope], slope));
  sums.set(kSlopeValue, hn::MulAdd(slope, value_step, sums[kSlopeValue]));
}

// Each side of a pair has its own sums, so that two chains of additions overlap.
template <bool kExact, bool kNear>
HWY_INLINE void add_pairs(const TapPair* first, const TapPair* last, const float* guide,
                          const float* values, Vectors<kSumCount>& ahead,
                          Vectors<kSumCount>& behind, Vec& shared) {
  const Vec centre_guide = load(guide);
  const Vec centre = load(values);
  for (const TapPair* tap = first; tap != last; ++tap) {
    const ptrdiff_t offset = tap->offset;
    add_tap<kExact, kNear>(*tap, hn::Sub(load(guide + offset), centre_guide),
                           hn::Sub(load(values + offset), centre), ahead, shared);
    add_tap<kExact, kNear>(*tap, hn::Sub(load(guide - offset), centre_guide),
                           hn::Sub(load(values - offset), centre), behind, shared);
  }
}

template <bool kExact>
HWY_NOINLINE void direct_rows(const DirectEngine& engine, const Window& window, const Tile& tile) {
  const TapPair* const near = engine.pairs;
  const TapPair* const far = near + engine.near_count;
  const TapPair* const end = near + engine.count;
  const int columns = tile.columns;
  for (int y = 0; y < tile.rows; ++y) {
    const float* const guide = window.guide(y);
    const float* const values = window.values(y);
    float* const residuals = tile.residual[y] + tile.left;
    float* const derivatives = tile.derivative + y * engine.derivative_stride;
    for (int x = 0; x < columns; x += lanes()) {
      Vectors<kSumCount> ahead;
      Vectors<kSumCount> behind;
      ahead.clear();
      behind.clear();
      ahead.set(kWeight, splat(1));
      Vec shared = splat(1);
      add_pairs<kExact, true>(near, far, guide + x, values + x, ahead, behind, shared);
      add_pairs<kExact, false>(far, end, guide + x, values + x, ahead, behind, shared);
      const Vec inverse = hn::Div(splat(1), hn::Add(ahead[kWeight], behind[kWeight]));
      const Vec residual = hn::Mul(hn::Add(ahead[kValue], behind[kValue]), inverse);
      const Vec pull = hn::NegMulAdd(residual, hn::Add(ahead[kSlope], behind[kSlope]),
                                     hn::Add(ahead[kSlopeValue], behind[kSlopeValue]));
      store(residual, residuals + x);
      store(hn::Mul(hn::MulAdd(pull, splat(engine.slope_gain), shared), inverse), derivatives + x);
    }
  }
}

void direct_tile(const DirectEngine& engine, const Window& window, const Tile& tile) {
  if (engine.exact) return direct_rows<true>(engine, window, tile);
  direct_rows<false>(engine, window, tile);
}

}  // namespace
}  // namespace sureband::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace sureband::detail {

HWY_EXPORT(direct_tile);

namespace {

// How far along one axis the guide at `offset` follows the centre pixel's noise.
float guide_response(GuideKernel guide, const NoiseProfile& noise, int offset) {
  float response = 0;
  for (int k = -guide.radius; k <= guide.radius; ++k) {
    response += guide.weight(k) * noise.correlation_at(offset + k);
  }
  return response;
}

}  // namespace

DirectEngine::DirectEngine(const DirectSettings& settings, TileShape shape,
                           const NoiseProfile& noise, TapPair* taps)
    : pairs(taps),
      derivative_stride(shape.columns),
      exact(settings.exact),
      guide_scale(std::sqrt((exact ? kFineUnit : kRoughUnit) / 2) / settings.sigma_r) {
  constexpr float kNegligible = 0.02F;
  const float centre = guide_response(settings.guide, noise, 0);
  slope_gain = centre * centre / (settings.sigma_r * guide_scale) / settings.sigma_r;
  const int stride = Window::stride_for(shape, settings.radius);
  const int steps = settings.radius / settings.spacing;
  for (int row = 0; row <= steps; ++row) {
    const int dy = row * settings.spacing;
    const float row_response = guide_response(settings.guide, noise, dy) / centre;
    const float row_correlation = noise.correlation_at(dy);
    for (int column = row == 0 ? 1 : -steps; column <= steps; ++column) {
      if (!exact && row * row + column * column > steps * steps) continue;
      const int dx = column * settings.spacing;
      const float decay =
          static_cast<float>(dx * dx + dy * dy) / (2 * settings.sigma_s * settings.sigma_s);
      const float response = row_response * guide_response(settings.guide, noise, dx) / centre;
      taps[count] = {dy * stride + dx, exact ? kFineUnit * decay : kRoughOne - kRoughUnit * decay,
                     1 - response, row_correlation * noise.correlation_at(dx)};
      if (response > kNegligible) std::swap(taps[near_count++], taps[count]);
      ++count;
    }
  }
}

void DirectEngine::filter(Target target, const Window& window, const Tile& tile) const {
  SUREBAND_DISPATCH(target, direct_tile)(*this, window, tile);
}

}  // namespace sureband::detail
#endif
