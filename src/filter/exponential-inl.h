// Two fast approximations of exp() for filter weights. Both are continuous and reach exactly zero.
#if defined(SUREBAND_SRC_FILTER_EXPONENTIAL_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef SUREBAND_SRC_FILTER_EXPONENTIAL_INL_H_
#undef SUREBAND_SRC_FILTER_EXPONENTIAL_INL_H_
#else
#define SUREBAND_SRC_FILTER_EXPONENTIAL_INL_H_
#endif

#include "src/base/vector-inl.h"
#include "src/filter/exponential.h"

HWY_BEFORE_NAMESPACE();
namespace sureband::detail::HWY_NAMESPACE {

// Shifts the argument's bits into a float's exponent field. The result is linear between powers of
// two, and so up to 6% high.
HWY_INLINE Vec rough_exp(Vec exponent) {
  const auto bits = hn::BitCast(hn::RebindToUnsigned<Tag>(), hn::Max(exponent, splat(kRoughZero)));
  return hn::BitCast(Tag(), hn::ShiftLeft<8>(bits));
}

// exp(-16 y) within 0.00003, as the sixteenth power of a cubic.
HWY_INLINE Vec fine_decay(Vec y) {
  Vec root = hn::MulAdd(y, splat(-0.147952F), splat(0.498105F));
  root = hn::MulAdd(hn::MulAdd(root, y, splat(-1)), y, splat(1));
  root = hn::Max(root, zero());
  root = hn::Mul(root, root);
  root = hn::Mul(root, root);
  root = hn::Mul(root, root);
  return hn::Mul(root, root);
}

}  // namespace sureband::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
