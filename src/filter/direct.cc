#include "src/filter/direct.h"

#include <algorithm>
#include <cmath>

#include "src/base/features.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "src/filter/direct.cc"
#include <hwy/foreach_target.h>

#include "src/base/bins-inl.h"
#include "src/filter/exponential-inl.h"

HWY_BEFORE_NAMESPACE();
namespace sureband::detail::HWY_NAMESPACE {
namespace {

enum Sum { kWeight, kValue, kSlope, kSlopeValue, kSumCount };

// What a tap adds to besides the mean.
enum class Extra { none, slope, near_slope };

HWY_INLINE Vec load_at(const float* centre, ptrdiff_t bytes) {
  return load(reinterpret_cast<const float*>(reinterpret_cast<const char*>(centre) + bytes));
}

// Values are taken relative to the centre pixel, which keeps a constant exactly constant. The two
// taps of a pair are summed first, so that each running sum waits on one addition a pair.
template <bool kExact, Extra kExtra>
HWY_INLINE void add_pairs(const TapPair* first, const TapPair* last, const float* guide,
                          const float* values, Vec inverse_level, Vectors<kSumCount>& sums,
                          Vec& shared) {
  const Vec centre_guide = kExact ? load(guide) : hn::Mul(load(guide), hn::Neg(inverse_level));
  const Vec centre = load(values);
  for (const TapPair* tap = first; tap != last; ++tap) {
    const auto weigh = [&](Vec step) SUREBAND_LAMBDA {
      return kExact ? fine_decay(hn::MulAdd(step, step, splat(tap->exponent)))
                    : rough_exp(hn::NegMulAdd(step, step, splat(tap->exponent)));
    };
    const auto step_to = [&](Vec other) SUREBAND_LAMBDA {
      return kExact ? hn::Sub(other, centre_guide) : hn::MulAdd(other, inverse_level, centre_guide);
    };
    const Vec step_ahead = step_to(load_at(guide, tap->offset));
    const Vec step_behind = step_to(load_at(guide, -tap->offset));
    const Vec ahead = hn::Sub(load_at(values, tap->offset), centre);
    const Vec behind = hn::Sub(load_at(values, -tap->offset), centre);
    const Vec weight_ahead = weigh(step_ahead);
    const Vec weight_behind = weigh(step_behind);
    const Vec weight = hn::Add(weight_ahead, weight_behind);
    sums.set(kWeight, hn::Add(sums[kWeight], weight));
    sums.set(kValue, hn::Add(sums[kValue],
                             hn::MulAdd(weight_ahead, ahead, hn::Mul(weight_behind, behind))));
    if constexpr (kExtra != Extra::none) {
      const Vec slope_ahead = hn::Mul(weight_ahead, step_ahead);
      const Vec slope_behind = hn::Mul(weight_behind, step_behind);
      const auto add = [&](Sum sum, Vec part) SUREBAND_LAMBDA {
        sums.set(sum, kExtra == Extra::near_slope ? hn::MulAdd(part, splat(tap->slope), sums[sum])
                                                  : hn::Add(sums[sum], part));
      };
      add(kSlope, hn::Add(slope_ahead, slope_behind));
      add(kSlopeValue, hn::MulAdd(slope_ahead, ahead, hn::Mul(slope_behind, behind)));
    }
    if constexpr (kExtra == Extra::near_slope)
      shared = hn::MulAdd(weight, splat(tap->correlation), shared);
  }
}

template <bool kExact, bool kDerivative>
HWY_NOINLINE void direct_row(const DirectEngine& engine, const Window& window, const Tile& tile,
                             int y) {
  const TapPair* const near = engine.pairs;
  const TapPair* const far = near + engine.near_count;
  const TapPair* const end = near + engine.count;
  const int columns = tile.columns;
  const float* const guide = window.guide(y);
  const float* const values = window.values(y);
  float* const residuals = tile.residual[y] + tile.left;
  float* const derivatives = tile.derivative + (kExact ? y : y / 2) * engine.derivative_stride;
  const float* const levels = kExact ? nullptr : tile.level[y / kBinSize] + tile.left / kBinSize;
  const Vec slope_gain = splat(engine.slope_gain);
  for (int x = 0; x < columns; x += lanes()) {
    const Vec inverse_level =
        kExact ? splat(1) : hn::Div(splat(1), load_repeated<kBinSize>(levels, x));
    Vectors<kSumCount> sums;
    sums.clear();
    sums.set(kWeight, splat(1));
    Vec shared = splat(1);
    if constexpr (kDerivative) {
      add_pairs<kExact, Extra::near_slope>(near, far, guide + x, values + x, inverse_level, sums,
                                           shared);
      add_pairs<kExact, Extra::slope>(far, end, guide + x, values + x, inverse_level, sums, shared);
    } else {
      add_pairs<kExact, Extra::none>(near, end, guide + x, values + x, inverse_level, sums, shared);
    }
    const Vec inverse = hn::Div(splat(1), sums[kWeight]);
    const Vec residual = hn::Mul(sums[kValue], inverse);
    store(residual, residuals + x);
    if constexpr (kDerivative) {
      const Vec pull = hn::NegMulAdd(residual, sums[kSlope], sums[kSlopeValue]);
      const Vec gain = hn::Mul(slope_gain, inverse_level);
      store(hn::Mul(hn::MulAdd(pull, gain, shared), inverse), derivatives + x);
    }
  }
}

void direct_tile(const DirectEngine& engine, const Window& window, const Tile& tile) {
  for (int y = 0; y < tile.rows; ++y) {
    const auto row = kWithPaper && engine.exact ? direct_row<true, true>
                     : y % 2 == 0               ? direct_row<false, true>
                                                : direct_row<false, false>;
    row(engine, window, tile, y);
  }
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
  const int radius = settings.window.radius;
  const int stride = Window::stride_for(shape, radius);
  for (int dy = 0; dy <= radius; ++dy) {
    const float row_response = guide_response(settings.guide, noise, dy) / centre;
    const float row_correlation = noise.correlation_at(dy);
    for (int dx = dy == 0 ? 1 : -radius; dx <= radius; ++dx) {
      if (!exact && !settings.window.holds(dx, dy)) continue;
      const float decay =
          static_cast<float>(dx * dx + dy * dy) / (2 * settings.sigma_s * settings.sigma_s);
      const float response = row_response * guide_response(settings.guide, noise, dx) / centre;
      taps[count] = {(dy * stride + dx) * ptrdiff_t{sizeof(float)},
                     exact ? kFineUnit * decay : kRoughOne - kRoughUnit * decay, 1 - response,
                     row_correlation * noise.correlation_at(dx)};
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
