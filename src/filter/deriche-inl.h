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

// The all-pole part of one direction. The zeros are applied to its state, so a run-in point costs
// two multiply-adds.
class Poles {
 public:
  HWY_INLINE Poles() {
    last_.clear();
    before_.clear();
  }

  HWY_INLINE void advance(int plane, Vec input, Vec feedback1, Vec feedback2) {
    const Vec next =
        hn::MulAdd(last_[plane], feedback1, hn::MulAdd(before_[plane], feedback2, input));
    before_.set(plane, last_[plane]);
    last_.set(plane, next);
  }

  HWY_INLINE void run_in(const float* point, ptrdiff_t step, int count, Vec feedback1,
                         Vec feedback2) {
    for (int n = 0; n < count; ++n) {
      SUREBAND_UNROLL
      for (int plane = 0; plane < kPlanes; ++plane) {
        advance(plane, load(point + n * step + plane * lanes()), feedback1, feedback2);
      }
    }
  }

  [[nodiscard]] HWY_INLINE Vec last(int plane) const { return last_[plane]; }
  [[nodiscard]] HWY_INLINE Vec before(int plane) const { return before_[plane]; }

 private:
  Vectors<kPlanes> last_;
  Vectors<kPlanes> before_;
};

// `line` has `margin` points of run-in on each side of the `count` that are written to `blurred`.
HWY_INLINE void blur_line(const Deriche& deriche, const float* HWY_RESTRICT line, int count,
                          int margin, float* HWY_RESTRICT blurred) {
  const Vec feedback1 = splat(deriche.feedback1);
  const Vec feedback2 = splat(deriche.feedback2);
  const ptrdiff_t step = point_floats();
  const float* const inner = line + margin * step;

  const Vec causal_zero = splat(deriche.neighbour - deriche.feedback1);
  Poles forward;
  forward.run_in(line, step, margin, feedback1, feedback2);
  for (int n = 0; n < count; ++n) {
    SUREBAND_UNROLL
    for (int plane = 0; plane < kPlanes; ++plane) {
      const ptrdiff_t at = n * step + plane * lanes();
      forward.advance(plane, load(inner + at), feedback1, feedback2);
      store(hn::MulAdd(forward.before(plane), causal_zero, forward.last(plane)), blurred + at);
    }
  }

  const Vec neighbour = splat(deriche.neighbour);
  Poles backward;
  backward.run_in(inner + (count + margin - 1) * step, -step, margin, feedback1, feedback2);
  for (int n = count - 1; n >= 0; --n) {
    SUREBAND_UNROLL
    for (int plane = 0; plane < kPlanes; ++plane) {
      const ptrdiff_t at = n * step + plane * lanes();
      const Vec sum = hn::MulAdd(backward.before(plane), feedback2, load(blurred + at));
      store(hn::MulAdd(backward.last(plane), neighbour, sum), blurred + at);
      backward.advance(plane, load(inner + at), feedback1, feedback2);
    }
  }
}

}  // namespace sureband::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
