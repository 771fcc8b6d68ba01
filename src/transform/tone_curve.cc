#include "src/transform/tone_curve.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "src/transform/tone_curve.cc"
#include <hwy/foreach_target.h>

#include "src/base/vector-inl.h"

HWY_BEFORE_NAMESPACE();
namespace sureband::detail::HWY_NAMESPACE {
namespace {

void undo_bias(float* const* rows, float variance, const float* relative, const float* filtered,
               float most, int count) {
  constexpr float kGamma = 2.2F;
  // Within about two sigmas of black the noise is clipped, which lifts its mean again. So 1 / y
  // gives way to y^3 / (y^4 + 9 sigma^4), which falls to 0 there.
  constexpr float kFade = 9;
  // A camera's smoothing and sharpening change the variance after the curve, so a slight correction
  // is as likely to harm as to help. This many sigmas are taken off it.
  constexpr float kSlight = 0.06F;
  for (int x = 0; x < count; x += lanes()) {
    const Vec local = hn::MulAdd(load(relative + x), splat(variance), splat(1e-6F));
    const Vec share = hn::Min(load(filtered + x), splat(most));
    const Vec gap = hn::Mul(local, splat((kGamma - 1) / 2));
    const Vec slight = hn::Mul(hn::Sqrt(local), splat(kSlight));
    const Vec fade = hn::Mul(hn::Mul(local, local), splat(kFade));
    for (int c = 0; c < 3; ++c) {
      const Vec value = hn::Max(load(rows[c] + x), zero());
      const Vec square = hn::Mul(value, value);
      const Vec inverse = hn::Div(hn::Mul(value, square), hn::MulAdd(square, square, fade));
      const Vec bias = hn::Max(hn::MulSub(gap, inverse, slight), zero());
      store(hn::MulAdd(share, bias, value), rows[c] + x);
    }
  }
}

}  // namespace
}  // namespace sureband::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace sureband::detail {

HWY_EXPORT(undo_bias);

void undo_tone_curve_bias(Target target, float* const* rows, float variance, const float* relative,
                          const float* filtered, float most, int count) {
  SUREBAND_DISPATCH(target, undo_bias)(rows, variance, relative, filtered, most, count);
}

}  // namespace sureband::detail
#endif
