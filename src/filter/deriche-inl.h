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

// One multiply-add across the four planes. Going stage by stage, and not plane by plane, gives an
// in-order core four independent instructions in a row.
HWY_INLINE void add_scaled(const Vectors<kPlanes>& terms, Vec factor, Vectors<kPlanes>& sums) {
  SUREBAND_UNROLL
  for (int plane = 0; plane < kPlanes; ++plane)
    sums.set(plane, hn::MulAdd(terms[plane], factor, sums[plane]));
}

// An assignment would be a block copy, which forces both points into memory.
HWY_INLINE void copy_point(const Vectors<kPlanes>& from, Vectors<kPlanes>& to) {
  SUREBAND_UNROLL
  for (int plane = 0; plane < kPlanes; ++plane) to.set(plane, from[plane]);
}

HWY_INLINE void load_point(const float* from, Vectors<kPlanes>& point) {
  SUREBAND_UNROLL
  for (int plane = 0; plane < kPlanes; ++plane) point.set(plane, load(from + plane * lanes()));
}

HWY_INLINE void store_point(const Vectors<kPlanes>& point, float* to) {
  SUREBAND_UNROLL
  for (int plane = 0; plane < kPlanes; ++plane) store(point[plane], to + plane * lanes());
}

// Runs one direction's poles over `count` points. visit(n, next, last, before) sees each new state
// and the two before it, and applies the zeros; a run-in point thus costs two multiply-adds. The
// two states trade places at each point, so no register is copied.
template <typename Visit>
HWY_INLINE void recurse(const Deriche& deriche, const float* point, ptrdiff_t step, int count,
                        Vectors<kPlanes>& last, Vectors<kPlanes>& before, const Visit& visit) {
  const Vec feedback1 = splat(deriche.feedback1);
  const Vec feedback2 = splat(deriche.feedback2);
  const auto advance = [&](int n, const Vectors<kPlanes>& newer, Vectors<kPlanes>& older) HWY_ATTR {
    Vectors<kPlanes> next;
    load_point(point + n * step, next);
    add_scaled(older, feedback2, next);
    add_scaled(newer, feedback1, next);
    visit(n, next, newer, older);
    copy_point(next, older);
  };
  int n = 0;
  for (; n + 1 < count; n += 2) {
    advance(n, last, before);
    advance(n + 1, before, last);
  }
  if (n < count) {
    advance(n, last, before);
    Vectors<kPlanes> newest;
    copy_point(before, newest);
    copy_point(last, before);
    copy_point(newest, last);
  }
}

// `line` has `margin` points of run-in on each side of the `count` that are written to `blurred`.
static HWY_NOINLINE HWY_FLATTEN void blur_line(Deriche deriche, const float* HWY_RESTRICT line,
                                               int count, int margin, float* HWY_RESTRICT blurred) {
  using Point = Vectors<kPlanes>;
  const ptrdiff_t step = point_floats();
  const auto sweep = [&](const float* start, ptrdiff_t direction, const auto& visit) HWY_ATTR {
    Point last;
    Point before;
    last.clear();
    before.clear();
    recurse(deriche, start, direction, margin, last, before,
            [](int, const Point&, const Point&, const Point&) HWY_ATTR {});
    recurse(deriche, start + margin * direction, direction, count, last, before, visit);
  };
  sweep(line, step,
        [&](int n, const Point& next, const Point& last, const Point& /*before*/) HWY_ATTR {
          Point sum;
          copy_point(next, sum);
          add_scaled(last, splat(deriche.neighbour - deriche.feedback1), sum);
          store_point(sum, blurred + n * step);
        });
  sweep(line + (count + 2 * margin - 1) * step, -step,
        [&](int n, const Point& /*next*/, const Point& last, const Point& before) HWY_ATTR {
          float* const at = blurred + (count - 1 - n) * step;
          Point sum;
          load_point(at, sum);
          add_scaled(before, splat(deriche.feedback2), sum);
          add_scaled(last, splat(deriche.neighbour), sum);
          store_point(sum, at);
        });
}

}  // namespace sureband::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
