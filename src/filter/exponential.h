// The units in which the fast exponentials of exponential-inl.h take their arguments. Callers fold
// them into constants of their own, which saves a multiplication for every weight.
#ifndef SUREBAND_SRC_FILTER_EXPONENTIAL_H_
#define SUREBAND_SRC_FILTER_EXPONENTIAL_H_

namespace sureband::detail {

// rough_exp(e) takes e = kRoughOne + kRoughUnit * (natural exponent). Such an e lies between
// 2^23 and 2^24, where its mantissa holds the binary exponent in fixed point.
inline constexpr float kRoughUnit = 32768 * 1.44269504F;
inline constexpr float kRoughZero = 8388608;
inline constexpr float kRoughOne = kRoughZero + 32768 * 127;
// fine_decay(y) takes y = -kFineUnit * (natural exponent).
inline constexpr float kFineUnit = 0.0625F;

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_FILTER_EXPONENTIAL_H_
