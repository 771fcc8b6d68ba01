// The orthonormal DCT-II and its inverse across an array of vectors, lane by lane.
#if defined(SUREBAND_SRC_BASE_DCT_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef SUREBAND_SRC_BASE_DCT_INL_H_
#undef SUREBAND_SRC_BASE_DCT_INL_H_
#else
#define SUREBAND_SRC_BASE_DCT_INL_H_
#endif

#include "src/base/vector-inl.h"

HWY_BEFORE_NAMESPACE();
namespace sureband::detail::HWY_NAMESPACE {

// cos(pi * index / 32), by its series, since std::cos is not constexpr.
constexpr double cosine_of_32nds(int index) {
  const double angle = 3.14159265358979323846 * (index % 64 - 32) / 32;
  double term = 1;
  double sum = 1;
  for (int n = 2; n < 32; n += 2) {
    term *= -angle * angle / (n * (n - 1));
    sum += term;
  }
  return -sum;
}

// The odd frequencies of a kSize-point stage of a kWhole-point transform. It is symmetric.
template <int kSize, int kWhole>
struct OddRows {
  static_assert(kWhole == 4 || kWhole == 8 || kWhole == 16);
  static constexpr double kRootHalf = 0.70710678118654752;
  static constexpr double kNorm = kWhole == 4 ? kRootHalf : kWhole == 8 ? 0.5 : 0.5 * kRootHalf;
  static constexpr auto kMeanNorm = static_cast<float>(kNorm * kRootHalf);

  constexpr OddRows() {
    for (int k = 0; k < kSize / 2; ++k) {
      for (int n = 0; n < kSize / 2; ++n) {
        at[k][n] =
            static_cast<float>(kNorm * cosine_of_32nds((2 * k + 1) * (2 * n + 1) * 16 / kSize));
      }
    }
  }
  float at[static_cast<size_t>(kSize / 2)][static_cast<size_t>(kSize / 2)] = {};
};

template <int kSize, int kWhole>
HWY_INLINE Vec odd_row_times(int row, const Vectors<kSize / 2>& values) {
  static constexpr OddRows<kSize, kWhole> kRows;
  Vec sum = hn::Mul(values[0], splat(kRows.at[row][0]));
  SUREBAND_UNROLL
  for (int n = 1; n < kSize / 2; ++n) sum = hn::MulAdd(values[n], splat(kRows.at[row][n]), sum);
  return sum;
}

// Differences come first, so a constant has exactly zero in every frequency but the mean.
template <int kSize, int kWhole = kSize>
HWY_INLINE void forward_dct(Vectors<kSize>& values) {
  if constexpr (kSize == 1) {
    values.set(0, hn::Mul(values[0], splat(OddRows<2, kWhole>::kMeanNorm)));
  } else {
    Vectors<kSize / 2> sums;
    Vectors<kSize / 2> differences;
    SUREBAND_UNROLL
    for (int n = 0; n < kSize / 2; ++n) {
      sums.set(n, hn::Add(values[n], values[kSize - 1 - n]));
      differences.set(n, hn::Sub(values[n], values[kSize - 1 - n]));
    }
    forward_dct<kSize / 2, kWhole>(sums);
    SUREBAND_UNROLL
    for (int k = 0; k < kSize / 2; ++k) {
      values.set(2 * k, sums[k]);
      values.set(2 * k + 1, odd_row_times<kSize, kWhole>(k, differences));
    }
  }
}

template <int kSize, int kWhole = kSize>
HWY_INLINE void inverse_dct(Vectors<kSize>& values) {
  if constexpr (kSize == 1) {
    forward_dct<1, kWhole>(values);
  } else {
    Vectors<kSize / 2> even;
    Vectors<kSize / 2> odd;
    SUREBAND_UNROLL
    for (int k = 0; k < kSize / 2; ++k) {
      even.set(k, values[2 * k]);
      odd.set(k, values[2 * k + 1]);
    }
    inverse_dct<kSize / 2, kWhole>(even);
    SUREBAND_UNROLL
    for (int n = 0; n < kSize / 2; ++n) {
      const Vec difference = odd_row_times<kSize, kWhole>(n, odd);
      values.set(n, hn::Add(even[n], difference));
      values.set(kSize - 1 - n, hn::Sub(even[n], difference));
    }
  }
}

}  // namespace sureband::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
