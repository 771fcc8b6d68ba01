// The Deriche recursions along a line. Each point holds four planes of one vector each, so the
// same code runs down columns and, once they are transposed, along rows.
#if defined(SUREBAND_SRC_FILTER_DERICHE_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef SUREBAND_SRC_FILTER_DERICHE_INL_H_
#undef SUREBAND_SRC_FILTER_DERICHE_INL_H_
#else
#define SUREBAND_SRC_FILTER_DERICHE_INL_H_
#endif

#include "src/base/vector-inl.h"
#include "src/filter/deriche.h"

HWY_BEFORE_NAMESPACE();
namespace sureband::detail::HWY_NAMESPACE {

inline constexpr int kPlanes = 4;

HWY_INLINE int point_floats() { return kPlanes * lanes(); }

using Point = Vectors<kPlanes>;

// One multiply-add across the four planes. Going stage by stage, and not plane by plane, gives an
// in-order core four independent instructions in a row.
HWY_INLINE void add_scaled(const Point& terms, Vec factor, Point& sums) {
  SUREBAND_UNROLL
  for (int plane = 0; plane < kPlanes; ++plane)
    sums.set(plane, hn::MulAdd(terms[plane], factor, sums[plane]));
}

// An assignment would be a block copy, which forces both points into memory.
HWY_INLINE void copy_point(const Point& from, Point& to) {
  SUREBAND_UNROLL
  for (int plane = 0; plane < kPlanes; ++plane) to.set(plane, from[plane]);
}

HWY_INLINE void load_point(const float* line, int n, Point& point) {
  SUREBAND_UNROLL
  for (int plane = 0; plane < kPlanes; ++plane)
    point.set(plane, load(line + n * point_floats() + plane * lanes()));
}

HWY_INLINE void store_point(const Point& point, float* line, int n) {
  SUREBAND_UNROLL
  for (int plane = 0; plane < kPlanes; ++plane)
    store(point[plane], line + n * point_floats() + plane * lanes());
}

// Runs the poles over points [first, end), stepping by kStep. visit(n, next, last, before) sees
// each new state and the two before it, and applies the zeros; a run-in point thus costs two
// multiply-adds. The two states trade places at each point, so no register is copied.
template <int kStep, typename Fetch, typename Visit>
HWY_INLINE void recurse(const Deriche& deriche, int first, int end, Point& last, Point& before,
                        const Fetch& fetch, const Visit& visit) {
  const Vec feedback1 = splat(deriche.feedback1);
  const Vec feedback2 = splat(deriche.feedback2);
  const auto advance = [&](int n, const Point& newer, Point& older) SUREBAND_LAMBDA {
    Point next;
    fetch(n, next);
    add_scaled(older, feedback2, next);
    add_scaled(newer, feedback1, next);
    visit(n, next, newer, older);
    copy_point(next, older);
  };
  int n = first;
  for (int pairs = (end - first) * kStep / 2; pairs > 0; --pairs, n += 2 * kStep) {
    advance(n, last, before);
    advance(n + kStep, before, last);
  }
  if (n == end) return;
  Point newest;
  copy_point(before, newest);
  advance(n, last, newest);
  copy_point(last, before);
  copy_point(newest, last);
}

// Blurs points [0, count), running in over `margin` more on each side.
// fetch(n, point) is asked for every point once, and keep(n, point) is given each inner one, which
// the backward sweep reads again from `line`. deliver(n, point) takes the results. With these fused
// in, modulation's traffic overlaps the recursions' arithmetic. `causal` is scratch for a line.
template <typename Fetch, typename Keep, typename Deliver>
HWY_INLINE void blur_line(const Deriche deriche, int count, int margin, const float* line,
                          float* causal, const Fetch& fetch, const Keep& keep,
                          const Deliver& deliver) {
  const auto run_in = [](int, const Point&, const Point&, const Point&) SUREBAND_LAMBDA {};
  Point last;
  Point before;
  last.clear();
  before.clear();
  recurse<1>(deriche, -margin, 0, last, before, fetch, run_in);
  const auto fetch_and_keep = [&](int n, Point& point) SUREBAND_LAMBDA {
    fetch(n, point);
    keep(n, point);
  };
  recurse<1>(deriche, 0, count, last, before, fetch_and_keep,
             [&](int n, const Point& next, const Point& newer, const Point& /*older*/)
                 SUREBAND_LAMBDA {
                   Point sum;
                   copy_point(next, sum);
                   add_scaled(newer, splat(deriche.neighbour - deriche.feedback1), sum);
                   store_point(sum, causal, n);
                 });

  last.clear();
  before.clear();
  recurse<-1>(deriche, count + margin - 1, count - 1, last, before, fetch, run_in);
  const auto fetch_again = [&](int n, Point& point) SUREBAND_LAMBDA { load_point(line, n, point); };
  recurse<-1>(deriche, count - 1, -1, last, before, fetch_again,
              [&](int n, const Point& /*next*/, const Point& newer, const Point& older)
                  SUREBAND_LAMBDA {
                    Point sum;
                    load_point(causal, n, sum);
                    add_scaled(older, splat(deriche.feedback2), sum);
                    add_scaled(newer, splat(deriche.neighbour), sum);
                    deliver(n, sum);
                  });
}

}  // namespace sureband::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
