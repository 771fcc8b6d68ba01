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
          splat(engine.box_exponent[std::abs(dy)] + engine.box_exponent[std::abs(dx)]);
      const Vec slope = hn::Mul(
          rough_exp(hn::NegMulAdd(hn::Mul(step, step), splat(kRoughUnit / kFineUnit), spatial)),
          step);
      pull = hn::MulAdd(slope, hn::Sub(mean, load(values + dy * stride + dx)), pull);
    }
  }
  return pull;
}

// Turns the moments of row y, which are in scratch.line, into its residual and derivative. With
// the mean m = sum(w v) / sum(w), the derivative is (1 + sum(w t (v - m)) / area of the box) /
// sum(w).
template <bool kGuided>
HWY_INLINE void finish_row(const RecursiveTile& blurred, int reach, int y) {
  const RecursiveEngine engine = blurred.engine;
  const WindowRange range = blurred.range;
  const auto area = static_cast<float>((2 * engine.box + 1) * (2 * engine.box + 1));
  const float* const guide = blurred.window.guide(y);
  const float* const values = blurred.window.values(y);
  const float* const inputs = blurred.tile.input[y] + blurred.tile.left;
  const ptrdiff_t stride = blurred.window.stride();
  float* const residual = blurred.tile.residual[y] + blurred.tile.left;
  float* const derivative = blurred.tile.derivative + y * engine.derivative_stride;
  const float* sums = blurred.scratch.line + y % kBundle * lanes();
  for (int x = 0, end = blurred.columns; x < end; x += lanes(), sums += bundle_floats()) {
    // The centre alone weighs 1, so a smaller sum can only be the expansion's error.
    const Vec inverse = hn::Div(splat(1), hn::Max(load(sums + kWeight * plane_floats()), splat(1)));
    const Vec slope = load(sums + kSlope * plane_floats());
    const Vec mean = hn::Mul(kGuided ? load(sums + kValue * plane_floats()) : slope, inverse);
    Vec pull = hn::NegMulAdd(mean, slope, load(sums + kSlopeValue * plane_floats()));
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

// Brings kBundle rows of the moments back to scratch.line, as a bundle for each vector of columns.
HWY_NOINLINE void transpose_moments(const RecursiveTile& blurred, int top) {
  const Strips moments{blurred.scratch.moments, blurred.columns};
  float* to = blurred.scratch.line;
  for (int x = 0; x < moments.length; x += lanes(), to += bundle_floats()) {
    const float* const from = moments.at(top, x);
    SUREBAND_UNROLL
    for (int plane = 0; plane < kPlanes; ++plane) {
      Vectors<kBundle> rows;
      load_transposed(moments, from + plane * plane_floats(), rows);
      store_point(rows, to + plane * plane_floats(), lanes());
    }
  }
}

template <bool kGuided>
HWY_NOINLINE void finish(const RecursiveTile& blurred) {
  for (int y = 0; y < blurred.tile.rows; ++y) {
    if (y % kBundle == 0) transpose_moments(blurred, y);
    // The usual box gets loops of a known length.
    if (!kGuided || blurred.engine.box == 1) {
      finish_row<kGuided>(blurred, 1, y);
    } else {
      finish_row<kGuided>(blurred, std::min(blurred.engine.box, blurred.window.border()), y);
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
