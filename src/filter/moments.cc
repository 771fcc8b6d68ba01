#include "src/filter/moments.h"

#include <algorithm>
#include <cstdlib>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "src/filter/moments.cc"
#include <hwy/foreach_target.h>

#include "src/filter/exponential-inl.h"
#include "src/filter/strips-inl.h"

HWY_BEFORE_NAMESPACE();
namespace sureband::detail::HWY_NAMESPACE {
namespace {

// The guide is a mean over a box. A neighbour inside the centre's box has the centre in its own
// mean too, so its weight does not move with the centre, yet the blurs cannot leave it out. This is
// sum(w t (v - mean)) over those neighbours, with t in the units of the window's guide.
HWY_INLINE Vec pull_inside_box(const RecursiveEngine& engine, int reach, const float* guide,
                               const float* values, ptrdiff_t stride, Vec mean) {
  const Vec centre = load(guide);
  Vec pull = zero();
  HWY_UNROLL(3)
  for (int dy = -reach; dy <= reach; ++dy) {
    HWY_UNROLL(3)
    for (int dx = -reach; dx <= reach; ++dx) {
      if (dx == 0 && dy == 0) continue;
      // Both differences are reversed, which lets x86 read them straight from memory.
      const Vec step = hn::Sub(centre, load(guide + dy * stride + dx));
      const Vec spatial =
          splat(engine.box_exponent_y[std::abs(dy)] + engine.box_exponent_x[std::abs(dx)]);
      const Vec slope = hn::Mul(
          rough_exp(hn::NegMulAdd(hn::Mul(step, step), splat(kRoughUnit / kFineUnit), spatial)),
          step);
      pull = hn::MulAdd(slope, hn::Sub(mean, load(values + dy * stride + dx)), pull);
    }
  }
  return pull;
}

// Turns the moments of row y, which start at `sums`, into its residual and derivative. With
// the mean m = sum(w v) / sum(w), the derivative is (1 + sum(w t (v - m)) / area of the box) /
// sum(w).
template <bool kGuided>
HWY_INLINE void finish_row(const RecursiveTile& blurred, int reach, int y, const float* sums) {
  const RecursiveEngine engine = blurred.engine;
  const WindowRange range = blurred.range;
  const auto area = static_cast<float>((2 * engine.box + 1) * (2 * engine.box + 1));
  const float* const guide = blurred.window.guide(y);
  const float* const values = blurred.window.values(y);
  const float* const inputs = blurred.tile.input[y] + blurred.tile.left;
  const ptrdiff_t stride = blurred.window.stride();
  float* const residual = blurred.tile.residual[y] + blurred.tile.left;
  float* const derivative = blurred.tile.derivative + y * engine.derivative_stride;
  for (int x = 0, end = blurred.columns; x < end; x += lanes(), sums += kBundle * point_floats()) {
    // The centre alone weighs 1, so a smaller sum can only be the expansion's error.
    const Vec inverse = hn::Div(splat(1), hn::Max(load(sums + kWeight * lanes()), splat(1)));
    const Vec slope = load(sums + kSlope * lanes());
    const Vec mean = hn::Mul(kGuided ? load(sums + kValue * lanes()) : slope, inverse);
    Vec pull = hn::NegMulAdd(mean, slope, load(sums + kSlopeValue * lanes()));
    const Vec input = load(inputs + x);
    const Vec estimate =
        hn::MulAdd(mean, splat(engine.sigma_r), kGuided ? splat(range.values.middle()) : input);
    if constexpr (kGuided) {
      const Vec inside = pull_inside_box(engine, reach, guide + x, values + x, stride, mean);
      pull = hn::Mul(hn::NegMulAdd(inside, splat(engine.guide_to_range), pull), splat(1 / area));
    }
    // A true mean cannot leave the range of its samples; one with Deriche's negative lobes could.
    const Vec bounded = clamp(estimate, splat(range.values.low), splat(range.values.high));
    store(hn::Sub(bounded, input), residual + x);
    store(hn::MulAdd(pull, inverse, inverse), derivative + x);
  }
}

// Brings a bundle of the moments' lines back to scratch.bundle, as [vector of
// columns][row][moment].
template <bool kGuided>
HWY_NOINLINE void transpose_moments(const RecursiveTile& blurred, int line) {
  const int columns = blurred.columns;
  const Strips<> moments{blurred.moments(0), kPlanes * columns};
  const float* from = moments.at(line, 0);
  float* to = blurred.scratch.bundle;
  for (int x = 0; x < columns; x += lanes()) {
    SUREBAND_UNROLL
    for (int moment = 0; moment < kPlanes; ++moment) {
      if (!kGuided && moment == kValue) continue;
      Vectors<kBundle> rows;
      load_transposed(moments, from + moment * columns * lanes(), rows);
      store_point(rows, to + moment * lanes(), point_floats());
    }
    from += lanes() * lanes();
    to += kBundle * point_floats();
  }
}

template <bool kGuided>
HWY_NOINLINE void finish(const RecursiveTile& blurred) {
  const int reach = std::min(blurred.engine.box, blurred.border_rows);
  for (int top = 0; top < blurred.tile.rows; top = blurred.next_run(top, kBundle)) {
    transpose_moments<kGuided>(blurred, blurred.line_of(top));
    for (int i = 0, y = top; i < kBundle && y < blurred.tile.rows; ++i, y += blurred.step) {
      const float* const sums = blurred.scratch.bundle + i * point_floats();
      // The usual box gets loops of a known length.
      if (!kGuided || reach == 1) {
        finish_row<kGuided>(blurred, 1, y, sums);
      } else {
        finish_row<kGuided>(blurred, reach, y, sums);
      }
    }
  }
}

void finish_tile(const RecursiveTile& blurred) {
  if (blurred.engine.box > 0) return finish<true>(blurred);
  finish<false>(blurred);
}

}  // namespace
}  // namespace sureband::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace sureband::detail {

HWY_EXPORT(finish_tile);

void resolve_moments(Target target, const RecursiveTile& blurred) {
  SUREBAND_DISPATCH(target, finish_tile)(blurred);
}

}  // namespace sureband::detail
#endif
