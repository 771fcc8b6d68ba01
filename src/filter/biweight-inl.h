// Tukey's biweight, a range kernel that is close to a Gaussian and needs no exponential.
#if defined(SUREBAND_SRC_FILTER_BIWEIGHT_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef SUREBAND_SRC_FILTER_BIWEIGHT_INL_H_
#undef SUREBAND_SRC_FILTER_BIWEIGHT_INL_H_
#else
#define SUREBAND_SRC_FILTER_BIWEIGHT_INL_H_
#endif

#include "src/base/vector-inl.h"

HWY_BEFORE_NAMESPACE();
namespace sureband::detail::HWY_NAMESPACE {

// max(1 - t^2, 0)^2
HWY_INLINE Vec biweight(Vec t) {
  const Vec parabola = hn::Max(hn::NegMulAdd(t, t, splat(1)), zero());
  return hn::Mul(parabola, parabola);
}

}  // namespace sureband::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
