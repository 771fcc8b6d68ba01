#include "src/filter/guided.h"

#include <algorithm>
#include <cmath>

#include "src/base/features.h"
#include "src/filter/guided_state.h"
#include "src/filter/window.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "src/filter/guided.cc"
#include <hwy/foreach_target.h>

#include "src/base/bins-inl.h"

HWY_BEFORE_NAMESPACE();
namespace sureband::detail::HWY_NAMESPACE {
namespace {

// The sums over the taps of w, w d, s and s d, where w is the weight, s its slope and d the centre
// less the tap. Taking d, and not the tap itself, keeps a constant picture exactly constant.
enum Sum { kWeight, kDrop, kSlope, kSlopeDrop, kSumCount };

// Reads the guide and the input around one vector of pixels.
struct Place {
  [[nodiscard]] HWY_INLINE Vec guide_at(Offset to) const {
    return load(guide + to.dy * guide_stride + x + to.dx);
  }
  [[nodiscard]] HWY_INLINE Vec value_at(Offset to) const {
    return load(values[kGuidedRadius + to.dy] + x + to.dx);
  }

  const float* guide;
  ptrdiff_t guide_stride;
  const float* values[2 * kGuidedRadius + 1];
  ptrdiff_t x;
};

template <bool kDerivative>
HWY_INLINE void sum_cross(const Place& place, Offset offset, Vec centre_guide, Vec centre,
                          Vec limit, Vectors<kSumCount>& sums) {
  SUREBAND_UNROLL
  for (int turn = 0; turn < kTapsInCross; ++turn, offset = offset.turned()) {
    const auto add = [&](Sum which, Vec a, Vec b) SUREBAND_LAMBDA {
      sums.set(which, turn == 0 ? hn::Mul(a, b) : hn::MulAdd(a, b, sums[which]));
    };
    const Vec step = hn::Sub(centre_guide, place.guide_at(offset));
    const Vec root = hn::Max(hn::NegMulAdd(step, step, limit), zero());
    const Vec drop = hn::Mul(hn::Sub(centre, place.value_at(offset)), root);
    if constexpr (kDerivative) {
      add(kSlope, step, root);
      add(kSlopeDrop, step, drop);
    }
    add(kDrop, drop, root);
    add(kWeight, root, root);
  }
}

// A range of a tile's columns.
struct Stretch {
  int first;
  int columns;
};

template <int kCrosses, bool kDerivative>
HWY_NOINLINE void guided_row(const GuidedState& given, const Window& window, const Tile& tile,
                             int y, Stretch stretch) {
  const GuidedState state = given;
  const int columns = stretch.columns;
  const int left = tile.left + stretch.first;
  float* const residuals = tile.residual[y] + left;
  float* const derivatives = tile.derivative + y / kBinSize * state.shape.columns + stretch.first;
  const float* const levels = tile.level[y / kBinSize] + left / kBinSize;
  Place place{window.guide(y) + stretch.first, window.stride(), {}, 0};
  SUREBAND_UNROLL
  for (int dy = -kGuidedRadius; dy <= kGuidedRadius; ++dy)
    place.values[kGuidedRadius + dy] = tile.input[y + dy] + left;
  const auto filter_vector = [&](ptrdiff_t x, Vec level) SUREBAND_LAMBDA {
    place.x = x;
    // Weights are scaled by the local noise level's fourth power, to spare each tap a division.
    if constexpr (kCrosses == kAxialCrosses) level = hn::Mul(level, splat(state.axial_widening));
    const Vec limit = hn::Mul(level, level);
    const Vec centre_guide = place.guide_at({0, 0});
    const Vec centre = place.value_at({0, 0});
    Vec shared = hn::Mul(limit, limit);
    Vectors<kSumCount> totals;
    totals.clear();
    totals.set(kWeight, shared);
    SUREBAND_UNROLL
    for (int cross = 0; cross < kCrosses; ++cross) {
      const CrossFactors& factors = state.crosses[cross];
      Vectors<kSumCount> sums;
      sum_cross<kDerivative>(place, kGuidedOffsets[cross], centre_guide, centre, limit, sums);
      if constexpr (kDerivative) shared = hn::MulAdd(sums[kWeight], splat(factors.shared), shared);
      SUREBAND_UNROLL
      for (int i = 0; i < (kDerivative ? kSumCount : kSlope); ++i) {
        const Vec factor = splat(i < kSlope ? factors.spatial : factors.slope);
        totals.set(i, cross == 0 && i != kWeight ? hn::Mul(sums[i], factor)
                                                 : hn::MulAdd(sums[i], factor, totals[i]));
      }
    }
    const Vec inverse = hn::Div(splat(-1), totals[kWeight]);
    const Vec residual = hn::Mul(totals[kDrop], inverse);
    store(residual, residuals + x);
    if constexpr (kDerivative) {
      const Vec pull = hn::MulAdd(residual, totals[kSlope], totals[kSlopeDrop]);
      store(hn::Mul(hn::Add(pull, shared), hn::Neg(inverse)), derivatives + x);
    }
  };
  // With the derivative, the work of several vectors at once does not fit the registers.
  if constexpr (kDerivative) {
    for (int x = 0; x < columns; x += lanes()) filter_vector(x, load_repeated<kBinSize>(levels, x));
  } else {
    for_each_vector(levels, columns, filter_vector);
  }
}

// Filters the row of bins that starts at `top`.
template <int kCrosses>
void guided_rows(const GuidedState& state, const Window& window, const Tile& tile, int top,
                 Stretch stretch) {
  guided_row<kCrosses, true>(state, window, tile, top, stretch);
  for (int y = top + 1; y < std::min(top + kBinSize, tile.rows); ++y)
    guided_row<kCrosses, false>(state, window, tile, y, stretch);
}

// Uses fewer taps where the local noise level is low. The first bin of each run of kMaxLanes
// columns decides, so the choice is the same on any target and wherever tiles start.
void guided_rows_by_level(const GuidedState& state, const Window& window, const Tile& tile,
                          int top) {
  const float* const levels = tile.level[top / kBinSize] + tile.left / kBinSize;
  const auto is_quiet = [&](int x) { return levels[x / kBinSize] < state.axial_below; };
  for (int first = 0, end = 0; first < tile.columns; first = end) {
    const bool quiet = is_quiet(first);
    while (end < tile.columns && is_quiet(end) == quiet) end += kMaxLanes;
    (quiet ? guided_rows<kAxialCrosses>
           : guided_rows<kGuidedCrosses - 1>)(state, window, tile, top,
                                              {first, std::min(end, tile.columns) - first});
  }
}

void guided_tile(const GuidedState& state, const Window& window, const Tile& tile) {
  for (int top = 0; top < tile.rows; top += kBinSize) {
    if (kWithLargePresets && state.has_last_cross) {
      guided_rows<kGuidedCrosses>(state, window, tile, top, {0, tile.columns});
    } else if (kWithMotion && state.axial_below > 0) {
      guided_rows_by_level(state, window, tile, top);
    } else {
      guided_rows<kGuidedCrosses - 1>(state, window, tile, top, {0, tile.columns});
    }
  }
}

}  // namespace
}  // namespace sureband::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace sureband::detail {

HWY_EXPORT(guided_tile);

namespace {

Needs needs(const void* /*settings*/, TileShape shape) {
  Arena state;
  static_cast<void>(state.take<GuidedState>(1));
  Arena scratch;
  const Window window(shape, kGuidedRadius, scratch, Window::Planes::guide_alone);
  constexpr int kReach = kGuidedRadius + kBinomialGuide.radius;
  return {kReach, kReach, 0, state.used(), scratch.used()};
}

void configure(const void* opaque, TileShape shape, const NoiseProfile& noise, Arena arena) {
  const auto& settings = *static_cast<const GuidedSettings*>(opaque);
  GuidedState& state = *arena.make<GuidedState>();
  state.shape = shape;
  state.has_last_cross = settings.crosses == kGuidedCrosses;
  state.axial_below = settings.axial_below;
  state.axial_widening = settings.axial_range / settings.range;
  state.guide_scale = 1 / (settings.range * noise.sigma * kBinomialGuide.noise_gain(noise));
  // Near neighbours share correlated noise, so the far ones have to count for more.
  const float sigma_s = settings.sigma_s * (1 + 2 * noise.correlation);
  const auto response = [&](int offset) { return kBinomialGuide.response(noise, offset); };
  for (int cross = 0; cross < kGuidedCrosses; ++cross) {
    const auto [dx, dy] = kGuidedOffsets[cross];
    const float spatial =
        std::exp(-static_cast<float>(dx * dx + dy * dy) / (2 * sigma_s * sigma_s));
    const float movement = response(0) * response(0) - response(dx) * response(dy);
    state.crosses[cross] = {spatial, 4 * spatial * movement * state.guide_scale,
                            spatial * noise.correlation_at(dx) * noise.correlation_at(dy)};
  }
}

Engine filter(Target target, const void* opaque, const Tile& tile) {
  const auto& state = *static_cast<const GuidedState*>(opaque);
  Arena scratch = tile.scratch;
  const Window window(state.shape, kGuidedRadius, scratch, Window::Planes::guide_alone);
  window.fill(target, tile, tile.columns + kGuidedRadius, kBinomialGuide, state.guide_scale);
  SUREBAND_DISPATCH(target, guided_tile)(state, window, tile);
  return Engine::direct;
}

}  // namespace

const CandidateKind kGuidedFilter{needs, configure, filter};

}  // namespace sureband::detail
#endif
