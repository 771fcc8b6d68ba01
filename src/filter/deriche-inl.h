// The steps of the Deriche blur that deriche.h sets out, on the four vectors of a point at once.
// The same steps run down columns and along rows.
#if defined(SUREBAND_SRC_FILTER_DERICHE_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef SUREBAND_SRC_FILTER_DERICHE_INL_H_
#undef SUREBAND_SRC_FILTER_DERICHE_INL_H_
#else
#define SUREBAND_SRC_FILTER_DERICHE_INL_H_
#endif

#include "src/filter/deriche.h"
#include "src/filter/strips-inl.h"

HWY_BEFORE_NAMESPACE();
namespace sureband::detail::HWY_NAMESPACE {

// An assignment would be a block copy, which forces both points into memory.
HWY_INLINE void copy_point(const Point& from, Point& to) {
  SUREBAND_UNROLL
  for (int plane = 0; plane < kPlanes; ++plane) to.set(plane, from[plane]);
}

// A recursion's state is its last two results. A step writes the new one over the older, so the
// two trade roles each time, and no register is copied.
HWY_INLINE void advance(const Deriche& deriche, int plane, Vec input, const Point& newer,
                        Point& older) {
  const Vec sum = hn::MulAdd(older[plane], splat(deriche.feedback2), input);
  older.set(plane, hn::MulAdd(newer[plane], splat(deriche.feedback1), sum));
}

HWY_INLINE void advance(const Deriche& deriche, const Point& input, const Point& newer,
                        Point& older) {
  SUREBAND_UNROLL
  for (int plane = 0; plane < kPlanes; ++plane) advance(deriche, plane, input[plane], newer, older);
}

// Calls step(i, newer, older) for the points of a bundle, with the roles traded in between.
template <typename Step>
HWY_INLINE void for_bundle(Point& newer, Point& older, const Step& step) {
  step(0, newer, older);
  step(1, older, newer);
  step(2, newer, older);
  step(3, older, newer);
}

// Advances over `count` points of a border, which fetch(input) supplies in turn.
template <typename Fetch>
HWY_INLINE void run_in(const Deriche& deriche, int count, Point& newer, Point& older,
                       const Fetch& fetch) {
  const auto step = [&](int, const Point& last, Point& before) SUREBAND_LAMBDA {
    Point input;
    fetch(input);
    advance(deriche, input, last, before);
  };
  for (; count % kBundle != 0; --count) {
    Point newest;
    copy_point(older, newest);
    step(0, newer, newest);
    copy_point(newer, older);
    copy_point(newest, newer);
  }
  for (; count != 0; count -= kBundle) for_bundle(newer, older, step);
}

// A step forward in one plane over two rows, which the binomial 1 3 3 1 halves. They finish one
// halved row and begin the next. `last` is the latest finished result, and `pending` is all that is
// known of the one after it, so the binomial needs no state of its own.
HWY_INLINE void advance_halved(const Deriche& deriche, int plane, Vec first, Vec second,
                               Point& pending, Point& last) {
  const Vec begun = hn::MulAdd(second, splat(3), first);
  const Vec next = hn::MulAdd(last[plane], splat(deriche.feedback2), begun);
  last.set(plane, hn::Add(pending[plane], hn::MulAdd(first, splat(3), second)));
  pending.set(plane, hn::MulAdd(last[plane], splat(deriche.feedback1), next));
}

// Where a forward recursion with this state has stopped, finds what its input gives to the backward
// one at a place near its end. `shares` is Deriche's pair of factors for that place.
HWY_INLINE void weigh_end(const float* shares, const Point& newer, const Point& older,
                          Point& sums) {
  SUREBAND_UNROLL
  for (int plane = 0; plane < kPlanes; ++plane) {
    const Vec sum = hn::Mul(newer[plane], splat(shares[0]));
    sums.set(plane, hn::MulAdd(older[plane], splat(shares[1]), sum));
  }
}

// The same, added to what another recursion has given.
HWY_INLINE void add_end(const float* shares, const Point& newer, const Point& older, Point& sums) {
  SUREBAND_UNROLL
  for (int plane = 0; plane < kPlanes; ++plane) {
    const Vec sum = hn::MulAdd(newer[plane], splat(shares[0]), sums[plane]);
    sums.set(plane, hn::MulAdd(older[plane], splat(shares[1]), sum));
  }
}

// A step backward, where `newer` is b[n]. Takes the point f[n - 1] from `forward`, and writes the
// blur at n to `blurred`, with its vectors `step` apart. The two may be the same place.
HWY_INLINE void step_back(const Deriche& deriche, const float* forward, const Point& newer,
                          Point& older, float* blurred, ptrdiff_t step) {
  Point result;
  SUREBAND_UNROLL
  for (int plane = 0; plane < kPlanes; ++plane) {
    const Vec after = older[plane];
    advance(deriche, plane, load(forward + plane * lanes()), newer, older);
    result.set(plane,
               hn::MulAdd(newer[plane], splat(deriche.middle), hn::Add(after, older[plane])));
  }
  store_point(result, blurred, step);
}

}  // namespace sureband::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
