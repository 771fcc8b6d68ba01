// The steps of the Deriche blur that deriche.h sets out, on the four planes of a point at once.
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

HWY_INLINE void add_scaled(const Point& terms, float factor, Point& sums) {
  SUREBAND_UNROLL
  for (int plane = 0; plane < kPlanes; ++plane)
    sums.set(plane, hn::MulAdd(terms[plane], splat(factor), sums[plane]));
}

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

// Where a recursion with this state has stopped, adds what its input gives to b at its last point
// and at the one beyond.
HWY_INLINE void add_end(const Deriche& deriche, const Point& newer, const Point& older, Point& last,
                        Point& beyond) {
  add_scaled(newer, deriche.to_last[0], last);
  add_scaled(older, deriche.to_last[1], last);
  add_scaled(newer, deriche.to_beyond[0], beyond);
  add_scaled(older, deriche.to_beyond[1], beyond);
}

// A step backward in one plane, where `newer` is b[n]. Takes f[n - 1], and returns the blur at n.
HWY_INLINE Vec step_back(const Deriche& deriche, int plane, Vec forward, const Point& newer,
                         Point& older) {
  const Vec after = older[plane];
  advance(deriche, plane, forward, newer, older);
  return hn::MulAdd(newer[plane], splat(deriche.middle), hn::Add(after, older[plane]));
}

}  // namespace sureband::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
