// The sums that SURE is made of. With residuals r_k (candidate less input) in standard deviations
// and derivatives d_k, the blend input + sum(w_k r_k) has, over n pixels, the estimated error
//   n + sum_jk w_j w_k sum(r_j r_k) - 2 sum_k w_k sum(1 - d_k).
// Residuals, unlike the nearly equal candidates themselves, do not cancel in float.
#ifndef SUREBAND_SRC_SURE_SUMS_H_
#define SUREBAND_SRC_SURE_SUMS_H_

namespace sureband::detail {

inline constexpr int kMaxCandidates = 5;
// Sums are kept for cells this many columns wide.
inline constexpr int kCellColumns = 16;

// The order of the sums, for a number of candidates.
struct SumIndex {
  int candidates = 0;

  static constexpr int product(int j, int k) {
    return j < k ? k * (k + 1) / 2 + j : j * (j + 1) / 2 + k;
  }
  [[nodiscard]] constexpr int slack(int k) const { return product(0, candidates) + k; }
  [[nodiscard]] constexpr int pixels() const { return slack(candidates); }
  [[nodiscard]] constexpr int count() const { return pixels() + 1; }
};

inline constexpr int kMaxSums = SumIndex{kMaxCandidates}.count();

// The sums of a whole frame. Only these need double precision.
struct Totals {
  SumIndex index{};
  double sums[kMaxSums] = {};

  [[nodiscard]] double product(int j, int k) const { return sums[SumIndex::product(j, k)]; }
  [[nodiscard]] double slack(int k) const { return sums[index.slack(k)]; }
  [[nodiscard]] double pixels() const { return sums[index.pixels()]; }

  // SURE for one pixel, in variances.
  [[nodiscard]] double risk(const float* weights) const {
    double change = 0;
    for (int k = 0; k < index.candidates; ++k) {
      change -= 2 * slack(k) * weights[k];
      for (int j = 0; j < index.candidates; ++j) change += product(j, k) * weights[j] * weights[k];
    }
    return pixels() > 0 ? 1 + change / pixels() : 1;
  }
};

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_SURE_SUMS_H_
