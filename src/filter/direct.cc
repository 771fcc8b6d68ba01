#include "src/filter/direct.h"

#include <algorithm>
#include <cmath>
#include <cstdlib>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "src/filter/direct.cc"
#include <hwy/foreach_target.h>

#include "src/filter/exponential-inl.h"

HWY_BEFORE_NAMESPACE();
namespace sureband::detail::HWY_NAMESPACE {
namespace {

HWY_INLINE const float* moved(const float* centre, ptrdiff_t bytes) {
  return reinterpret_cast<const float*>(reinterpret_cast<const char*>(centre) + bytes);
}

// The running sums of one vector of pixels.
class Run {
 public:
  HWY_INLINE Run(const float* guide, const float* values) : guide_(guide), values_(values) {
    state_.clear();
    state_.set(kCentreGuide, load(guide));
    state_.set(kCentre, load(values));
    state_.set(kWeight, splat(1));
  }

  template <bool kSlopes>
  HWY_INLINE void add_pairs(const TapPair* first, const TapPair* last) {
    for (const TapPair* tap = first; tap != last; ++tap) add_pair<kSlopes>(*tap);
  }

  HWY_INLINE void finish(float slope_gain, float* residuals, float* derivatives) const {
    const Vec inverse = hn::Div(splat(1), state_[kWeight]);
    const Vec residual = hn::Mul(state_[kValue], inverse);
    store(residual, residuals);
    const Vec pull = hn::NegMulAdd(residual, state_[kSlope], state_[kSlopeValue]);
    store(hn::Mul(hn::MulAdd(pull, splat(slope_gain), splat(1)), inverse), derivatives);
  }

 private:
  enum Item { kCentreGuide, kCentre, kWeight, kValue, kSlope, kSlopeValue, kItemCount };

  // Values are taken relative to the centre pixel, which keeps a constant exactly constant. The two
  // taps of a pair are summed first, so that each running sum waits on one addition a pair.
  template <bool kSlopes>
  HWY_INLINE void add_pair(const TapPair& tap) {
    const auto weigh = [&](Vec step) SUREBAND_LAMBDA {
      return fine_decay(hn::MulAdd(step, step, splat(tap.exponent)));
    };
    const Vec step_ahead = hn::Sub(load(moved(guide_, tap.offset)), state_[kCentreGuide]);
    const Vec step_behind = hn::Sub(load(moved(guide_, -tap.offset)), state_[kCentreGuide]);
    const Vec ahead = hn::Sub(load(moved(values_, tap.offset)), state_[kCentre]);
    const Vec behind = hn::Sub(load(moved(values_, -tap.offset)), state_[kCentre]);
    const auto add = [&](Item plain, Item with_values, Vec first, Vec second) SUREBAND_LAMBDA {
      state_.set(plain, hn::Add(state_[plain], hn::Add(first, second)));
      state_.set(with_values,
                 hn::Add(state_[with_values], hn::MulAdd(first, ahead, hn::Mul(second, behind))));
    };
    const Vec weight_ahead = weigh(step_ahead);
    const Vec weight_behind = weigh(step_behind);
    add(kWeight, kValue, weight_ahead, weight_behind);
    if constexpr (kSlopes) {
      add(kSlope, kSlopeValue, hn::Mul(weight_ahead, step_ahead),
          hn::Mul(weight_behind, step_behind));
    }
  }

  const float* guide_;
  const float* values_;
  Vectors<kItemCount> state_;
};

void direct_tile(const DirectEngine& given, const Window& window, const Tile& tile) {
  const DirectEngine engine = given;
  const TapPair* const outside = engine.pairs + engine.inside_count;
  for (int y = 0; y < tile.rows; ++y) {
    float* const residuals = tile.residual[y] + tile.left;
    float* const derivatives = tile.derivative + y * engine.derivative_stride;
    for (int x = 0; x < tile.columns; x += lanes()) {
      Run run(window.guide(y) + x, window.values(y) + x);
      run.add_pairs<false>(engine.pairs, outside);
      run.add_pairs<true>(outside, engine.pairs + engine.count);
      run.finish(engine.slope_gain, residuals + x, derivatives + x);
    }
  }
}

}  // namespace
}  // namespace sureband::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace sureband::detail {

HWY_EXPORT(direct_tile);

DirectEngine::DirectEngine(const DirectSettings& settings, TileShape shape, TapPair* taps)
    : pairs(taps),
      derivative_stride(shape.columns),
      guide_scale(std::sqrt(kFineUnit / 2) / settings.sigma_r) {
  const auto side = static_cast<float>(2 * settings.box + 1);
  slope_gain = 1 / (side * side * settings.sigma_r * guide_scale) / settings.sigma_r;
  const int stride = Window::stride_for(shape, settings.radius);
  for (int dy = 0; dy <= settings.radius; ++dy) {
    for (int dx = dy == 0 ? 1 : -settings.radius; dx <= settings.radius; ++dx) {
      const float decay =
          static_cast<float>(dx * dx + dy * dy) / (2 * settings.sigma_s * settings.sigma_s);
      taps[count] = {(dy * stride + dx) * ptrdiff_t{sizeof(float)}, kFineUnit * decay};
      if (std::max(std::abs(dx), dy) <= settings.box) std::swap(taps[inside_count++], taps[count]);
      ++count;
    }
  }
}

void DirectEngine::filter(Target target, const Window& window, const Tile& tile) const {
  SUREBAND_DISPATCH(target, direct_tile)(*this, window, tile);
}

}  // namespace sureband::detail
#endif
