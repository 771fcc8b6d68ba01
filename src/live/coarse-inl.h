// The coarse scale, which removes blotches too broad for the two rings.
//
// It is a bilateral filter with a box for a range kernel. Its centre is a quad of the output, and
// its 8 taps are bins of 4x4 fused samples: four in the rows just above the quad and four just
// below, centred 3 and 9 samples to each side. The quad moves by the mean of (bin - quad), in which
// a bin that differs by more than the noise counts as zero. So no colour crosses a strong edge, and
// a small light, being unlike all of its bins, stays as it is.
#if defined(SUREBAND_SRC_LIVE_COARSE_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef SUREBAND_SRC_LIVE_COARSE_INL_H_
#undef SUREBAND_SRC_LIVE_COARSE_INL_H_
#else
#define SUREBAND_SRC_LIVE_COARSE_INL_H_
#endif

#include "src/live/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace sureband::detail::live::HWY_NAMESPACE {

// Twice the mean of each quad in a pair of rows.
template <typename T>
HWY_INLINE Quads<T> quad_sums(const uint8_t* first, const uint8_t* second, ptrdiff_t x) {
  return sum_across<T>(average_up(load<T>(first + x), load<T>(second + x)));
}

template <typename T>
void sum_bins(const SumBins& given, int bytes) {
  const SumBins rows = given;
  for (ptrdiff_t x = 0; x < bytes; x += vector_bytes()) {
    const Quads<T> here = quad_sums<T>(rows.fused[0], rows.fused[1], x);
    const Quads<T> below = Add(quad_sums<T>(rows.fused[2], rows.fused[3], x),
                               quad_sums<T>(rows.fused[4], rows.fused[5], x));
    extend<T>(rows.above, x, here, sum_of_two<T>(rows.above, x));
    store(below, rows.below + x);
  }
  for (uint8_t* row : {rows.above.sum, rows.below}) mirror_ends<kQuadBytes<T>, 5>(row, bytes);
}

template <typename T>
void smooth_coarse(const Tables& tables, const SmoothCoarse& given, int bytes) {
  const SmoothCoarse rows = given;
  const Quads<T> radius_factor = splat_quads<T>(tables.coarse_radius);
  const Quads<T> share = splat_quads<T>(tables.coarse_share);
  for (ptrdiff_t x = 0; x < bytes; x += vector_bytes()) {
    // The centre, the bins and the radius are all 8 times a mean.
    const Quads<T> centre = ShiftLeft<2>(quad_sums<T>(rows.output[0], rows.output[1], x));
    const Quads<T> radius =
        shift_down<2>(Mul(left_samples<T>(load<T>(rows.far_radii + x)), radius_factor));
    const auto tap = [&](const uint8_t* row, int quad) SUREBAND_LAMBDA {
      const uint8_t* const at = row + x + quad * kQuadBytes<T>;
      const Quads<T> bin = Add(load_quads<T>(at), load_quads<T>(at + kQuadBytes<T>));
      return zero_if_beyond(Sub(bin, centre), radius);
    };
    const auto taps = [&](const uint8_t* row) SUREBAND_LAMBDA {
      return Add(Add(tap(row, -5), tap(row, -2)), Add(tap(row, 1), tap(row, 4)));
    };
    const Quads<T> step = multiply_q15(Add(taps(rows.above), taps(rows.below)), share);
    const Quads<T> up = Max(step, splat_quads<T>(0));
    const Vector<T> rise = spread<T>(up);
    const Vector<T> fall = spread<T>(Sub(up, step));
    const Vector<T> first = SaturatedSub(SaturatedAdd(load<T>(rows.output[0] + x), rise), fall);
    const Vector<T> second = SaturatedSub(SaturatedAdd(load<T>(rows.output[1] + x), rise), fall);
    store(first, rows.output[0] + x);
    store(second, rows.output[1] + x);
  }
}

}  // namespace sureband::detail::live::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
