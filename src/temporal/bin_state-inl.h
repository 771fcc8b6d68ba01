// A vector of BinStates. Their codes are held as floats, which are negative where the new frame
// repeats the last one.
#if defined(SUREBAND_SRC_TEMPORAL_BIN_STATE_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef SUREBAND_SRC_TEMPORAL_BIN_STATE_INL_H_
#undef SUREBAND_SRC_TEMPORAL_BIN_STATE_INL_H_
#else
#define SUREBAND_SRC_TEMPORAL_BIN_STATE_INL_H_
#endif

#include "src/base/vector-inl.h"
#include "src/temporal/bin_state.h"

HWY_BEFORE_NAMESPACE();
namespace sureband::detail::HWY_NAMESPACE {

template <int kShift, int kMask>
HWY_INLINE Vec state_field(Vec state) {
  const auto code = hn::NearestInt(hn::Abs(state));
  return hn::ConvertTo(
      Tag(), hn::And(hn::ShiftRight<kShift>(code), hn::Set(hn::RebindToSigned<Tag>(), kMask)));
}

// V, as a share of this frame's fresh variance. `scale` is DifferenceNoise::history_scale.
HWY_INLINE Vec history_variance(Vec state, float scale) {
  const Vec root = state_field<0, BinState::kRootSteps>(state);
  return hn::Mul(hn::Mul(root, root), splat(scale / (BinState::kRootSteps * BinState::kRootSteps)));
}

HWY_INLINE Vec local_factor(Vec state) {
  return hn::Mul(state_field<BinState::kFactorShift, BinState::kFactorMask>(state),
                 splat(1.0F / BinState::kFactorSteps));
}

// 1 or -1.
HWY_INLINE Vec last_sign(Vec state) {
  return hn::NegMulAdd(state_field<BinState::kSignShift, 1>(state), splat(2), splat(1));
}

HWY_INLINE Vec make_state(Vec variance, Vec factor, Vec sign) {
  const Vec root = hn::Round(
      hn::Mul(hn::Sqrt(clamp(variance, splat(1e-4F), splat(1))), splat(BinState::kRootSteps)));
  const Vec steps = hn::Round(hn::Mul(factor, splat(BinState::kFactorSteps)));
  const Vec half_sign_bit = splat(1 << (BinState::kSignShift - 1));
  return hn::MulAdd(steps, splat(1 << BinState::kFactorShift),
                    hn::Add(root, hn::NegMulAdd(sign, half_sign_bit, half_sign_bit)));
}

}  // namespace sureband::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
