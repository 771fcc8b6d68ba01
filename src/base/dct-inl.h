// The DCT-II and its inverse across an array of vectors, lane by lane, scaled as dct.h says.
#if defined(SUREBAND_SRC_BASE_DCT_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef SUREBAND_SRC_BASE_DCT_INL_H_
#undef SUREBAND_SRC_BASE_DCT_INL_H_
#else
#define SUREBAND_SRC_BASE_DCT_INL_H_
#endif

#include "src/base/dct.h"
#include "src/base/vector-inl.h"

HWY_BEFORE_NAMESPACE();
namespace sureband::detail::HWY_NAMESPACE {

// The row's first entry is 1.
template <int kCount>
HWY_INLINE Vec row_times(const float* row, const Vectors<kCount>& values) {
  Vec sum = values[0];
  SUREBAND_UNROLL
  for (int i = 1; i < kCount; ++i) sum = hn::MulAdd(values[i], splat(row[i]), sum);
  return sum;
}

// Differences come first, so a constant has exactly zero in every frequency but the mean.
template <int kSize>
HWY_INLINE void forward_dct([[maybe_unused]] Vectors<kSize>& values) {
  if constexpr (kSize > 1) {
    static constexpr OddRows<kSize> kRows;
    Vectors<kSize / 2> sums;
    Vectors<kSize / 2> differences;
    SUREBAND_UNROLL
    for (int n = 0; n < kSize / 2; ++n) {
      sums.set(n, hn::Add(values[n], values[kSize - 1 - n]));
      differences.set(n, hn::Sub(values[n], values[kSize - 1 - n]));
    }
    forward_dct(sums);
    SUREBAND_UNROLL
    for (int k = 0; k < kSize / 2; ++k) {
      values.set(2 * k, sums[k]);
      values.set(2 * k + 1, row_times(kRows.forward[k], differences));
    }
  }
}

// Gives kSize times what forward_dct() was given.
template <int kSize>
HWY_INLINE void inverse_dct([[maybe_unused]] Vectors<kSize>& values) {
  if constexpr (kSize > 1) {
    static constexpr OddRows<kSize> kRows;
    Vectors<kSize / 2> even;
    Vectors<kSize / 2> odd;
    SUREBAND_UNROLL
    for (int k = 0; k < kSize / 2; ++k) {
      even.set(k, values[2 * k]);
      odd.set(k, values[2 * k + 1]);
    }
    inverse_dct(even);
    SUREBAND_UNROLL
    for (int n = 0; n < kSize / 2; ++n) {
      const Vec difference = row_times(kRows.inverse[n], odd);
      const Vec factor = splat(kRows.inverse_firsts[n]);
      values.set(n, hn::MulAdd(difference, factor, even[n]));
      values.set(kSize - 1 - n, hn::NegMulAdd(difference, factor, even[n]));
    }
  }
}

}  // namespace sureband::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
