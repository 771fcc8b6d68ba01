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

enum Sum { kWeight, kValue, kSlope, kSlopeValue, kShared, kSumCount };

// What a tap adds to besides the mean.
enum class Extra { none, slope, near_slope };

HWY_INLINE const float* moved(const float* centre, ptrdiff_t bytes) {
  return reinterpret_cast<const float*>(reinterpret_cast<const char*>(centre) + bytes);
}

// Some vectors side by side, and their running sums.
template <bool kExact, int kVectors>
class Run {
 public:
  // `levels` is indexed by bins, and the other two start at column x.
  HWY_INLINE Run(const float* guide, const float* values, const float* levels, int x)
      : guide_(guide), values_(values) {
    SUREBAND_UNROLL
    for (int i = 0; i < kVectors; ++i) {
      const int at = i * lanes();
      inverse_level_.set(
          i, kExact ? splat(1) : hn::Div(splat(1), load_repeated<kBinSize>(levels, x + at)));
      centre_guide_.set(
          i, kExact ? load(guide + at) : hn::Mul(load(guide + at), hn::Neg(inverse_level_[i])));
      centre_.set(i, load(values + at));
      set(i, kWeight, splat(1));
      set(i, kShared, splat(1));
      set(i, kValue, zero());
      set(i, kSlope, zero());
      set(i, kSlopeValue, zero());
    }
  }

  template <Extra kExtra>
  HWY_INLINE void add_pairs(const TapPair* first, const TapPair* last) {
    for (const TapPair* tap = first; tap != last; ++tap) {
      SUREBAND_UNROLL
      for (int i = 0; i < kVectors; ++i) add_pair<kExtra>(*tap, i);
    }
  }

  template <bool kDerivative>
  HWY_INLINE void finish(float slope_gain, float* residuals, float* derivatives) const {
    SUREBAND_UNROLL
    for (int i = 0; i < kVectors; ++i) {
      const Vec inverse = hn::Div(splat(1), sum(i, kWeight));
      const Vec residual = hn::Mul(sum(i, kValue), inverse);
      store(residual, residuals + i * lanes());
      if (!kDerivative) continue;
      const Vec pull = hn::NegMulAdd(residual, sum(i, kSlope), sum(i, kSlopeValue));
      const Vec gain = hn::Mul(splat(slope_gain), inverse_level_[i]);
      store(hn::Mul(hn::MulAdd(pull, gain, sum(i, kShared)), inverse), derivatives + i * lanes());
    }
  }

 private:
  [[nodiscard]] HWY_INLINE Vec sum(int i, Sum which) const { return sums_[i * kSumCount + which]; }
  HWY_INLINE void set(int i, Sum which, Vec value) { sums_.set(i * kSumCount + which, value); }

  // Values are taken relative to the centre pixel, which keeps a constant exactly constant. The two
  // taps of a pair are summed first, so that each running sum waits on one addition a pair.
  template <Extra kExtra>
  HWY_INLINE void add_pair(const TapPair& tap, int i) {
    const auto weigh = [&](Vec step) SUREBAND_LAMBDA {
      return kExact ? fine_decay(hn::MulAdd(step, step, splat(tap.exponent)))
                    : rough_exp(hn::NegMulAdd(step, step, splat(tap.exponent)));
    };
    const auto step_to = [&](ptrdiff_t offset) SUREBAND_LAMBDA {
      const Vec other = load(moved(guide_, offset) + i * lanes());
      return kExact ? hn::Sub(other, centre_guide_[i])
                    : hn::MulAdd(other, inverse_level_[i], centre_guide_[i]);
    };
    const Vec step_ahead = step_to(tap.offset);
    const Vec step_behind = step_to(-tap.offset);
    const Vec ahead = hn::Sub(load(moved(values_, tap.offset) + i * lanes()), centre_[i]);
    const Vec behind = hn::Sub(load(moved(values_, -tap.offset) + i * lanes()), centre_[i]);
    const Vec weight_ahead = weigh(step_ahead);
    const Vec weight_behind = weigh(step_behind);
    const Vec weight = hn::Add(weight_ahead, weight_behind);
    // Several vectors already give the additions enough to overlap with.
    const auto add_products = [&](Sum which, Vec first, Vec second) SUREBAND_LAMBDA {
      set(i, which,
          kVectors > 1 ? hn::MulAdd(first, ahead, hn::MulAdd(second, behind, sum(i, which)))
                       : hn::Add(sum(i, which), hn::MulAdd(first, ahead, hn::Mul(second, behind))));
    };
    set(i, kWeight, hn::Add(sum(i, kWeight), weight));
    add_products(kValue, weight_ahead, weight_behind);
    if constexpr (kExtra != Extra::none) {
      const Vec slope_ahead = hn::Mul(weight_ahead, step_ahead);
      const Vec slope_behind = hn::Mul(weight_behind, step_behind);
      const Vec slope = hn::Add(slope_ahead, slope_behind);
      if constexpr (kExtra == Extra::slope) {
        set(i, kSlope, hn::Add(sum(i, kSlope), slope));
        add_products(kSlopeValue, slope_ahead, slope_behind);
      } else {
        const Vec product = hn::MulAdd(slope_ahead, ahead, hn::Mul(slope_behind, behind));
        set(i, kSlope, hn::MulAdd(slope, splat(tap.slope), sum(i, kSlope)));
        set(i, kSlopeValue, hn::MulAdd(product, splat(tap.slope), sum(i, kSlopeValue)));
        set(i, kShared, hn::MulAdd(weight, splat(tap.correlation), sum(i, kShared)));
      }
    }
  }

  const float* guide_;
  const float* values_;
  Vectors<kVectors> inverse_level_;
  Vectors<kVectors> centre_guide_;
  Vectors<kVectors> centre_;
  Vectors<kVectors * kSumCount> sums_;
};

template <bool kExact, bool kDerivative>
HWY_NOINLINE void direct_row(const DirectEngine& engine, const Window& window, const Tile& tile,
                             int y) {
  // AArch64's NEON has narrow vectors and 32 registers, so it shares a tap's addressing out.
  constexpr int kVectors =
      !HWY_ARCH_ARM_A64 || HWY_HAVE_SCALABLE || HWY_TARGET == HWY_SCALAR || kExact ? 1
      : kDerivative                                                                ? 2
                                                                                   : 4;
  const TapPair* const near = engine.pairs;
  const TapPair* const far = near + engine.near_count;
  const TapPair* const end = near + engine.count;
  const int columns = tile.columns;
  const float* const guide = window.guide(y);
  const float* const values = window.values(y);
  float* const residuals = tile.residual[y] + tile.left;
  float* const derivatives = tile.derivative + (kExact ? y : y / 2) * engine.derivative_stride;
  const float* const levels = kExact ? nullptr : tile.level[y / kBinSize] + tile.left / kBinSize;
  const float slope_gain = engine.slope_gain;
  for (int x = 0; x < columns; x += kVectors * lanes()) {
    Run<kExact, kVectors> run(guide + x, values + x, levels, x);
    if constexpr (kDerivative) {
      run.template add_pairs<Extra::near_slope>(near, far);
      run.template add_pairs<Extra::slope>(far, end);
    } else {
      run.template add_pairs<Extra::none>(near, end);
    }
    run.template finish<kDerivative>(slope_gain, residuals + x, derivatives + x);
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
