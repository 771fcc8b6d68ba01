// The units in which exponential-inl.h takes its arguments.
#ifndef SUREBAND_SRC_FILTER_EXPONENTIAL_H_
#define SUREBAND_SRC_FILTER_EXPONENTIAL_H_

namespace sureband::detail {

// rough_exp(e) takes e = kRoughOne + kRoughUnit * (natural exponent): a float's own bit pattern.
inline constexpr float kRoughUnit = 8388608.0F * 1.44269504F;
inline constexpr float kRoughOne = 8388608.0F * 127;
// fine_decay(y) takes y = -kFineUnit * (natural exponent).
inline constexpr float kFineUnit = 0.125F;

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_FILTER_EXPONENTIAL_H_
