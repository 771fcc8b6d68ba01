// The sums that SURE is made of. With residuals r_k (candidate less input) in local standard
// deviations and derivatives d_k, the blend input + sum(w_k r_k) has, over n pixels, the estimated
// error
//   n + sum_jk w_j w_k sum(r_j r_k) - 2 sum_k w_k sum(1 - d_k).
// Residuals, unlike the nearly equal candidates themselves, do not cancel in float.
#ifndef SUREBAND_SRC_SURE_SUMS_H_
#define SUREBAND_SRC_SURE_SUMS_H_

namespace sureband::detail {

inline constexpr int kMaxCandidates = 5;
// Sums are kept for cells this many columns wide.
inline constexpr int kCellColumns = 16;
inline constexpr int kMostCellRows = 16;
// A residual awaits its weights as a 16-bit code, with this many to a local standard deviation.
// One beyond eight of those is cut short, which only leaves more of an outlier in.
inline constexpr float kCodesInSigma = 4096;

// The order of the sums, for a number of candidates.
struct SumIndex {
  int candidates = 0;

  static constexpr int product(int j, int k) {
    return j < k ? k * (k + 1) / 2 + j : j * (j + 1) / 2 + k;
  }
  [[nodiscard]] constexpr int slack(int k) const { return product(0, candidates) + k; }
  [[nodiscard]] constexpr int pixels() const { return slack(candidates); }
  // Of the local noise, over the profile's. It gives an error in standard deviations its size.
  [[nodiscard]] constexpr int variance() const { return pixels() + 1; }
  [[nodiscard]] constexpr int count() const { return variance() + 1; }
};

inline constexpr int kMaxSums = SumIndex{kMaxCandidates}.count();

// The terms of SURE for some weights, summed over pixels, in the profile's variances.
template <typename Real>
struct Risk {
  Real noise = 0;   // n
  Real change = 0;  // sum_jk w_j w_k sum(r_j r_k)
  Real slack = 0;   // sum_k w_k sum(1 - d_k)

  // A strength above 1 has overstated the noise by that factor; one below 1 scales the weights.
  [[nodiscard]] Real at(Real strength) const {
    if (strength > 1) return change + (noise - 2 * slack) / (strength * strength);
    return noise + strength * (strength * change - 2 * slack);
  }
};

// The sums of a whole frame. Only these need double precision.
struct Totals {
  SumIndex index{};
  double sums[kMaxSums] = {};

  [[nodiscard]] double product(int j, int k) const { return sums[SumIndex::product(j, k)]; }
  [[nodiscard]] double slack(int k) const { return sums[index.slack(k)]; }
  [[nodiscard]] double pixels() const { return sums[index.pixels()]; }

  [[nodiscard]] Risk<double> risk(const float* weights) const {
    Risk<double> risk{sums[index.variance()]};
    const double scale = pixels() > 0 ? risk.noise / pixels() : 0;
    for (int k = 0; k < index.candidates; ++k) {
      risk.slack += scale * slack(k) * weights[k];
      for (int j = 0; j < index.candidates; ++j)
        risk.change += scale * product(j, k) * weights[j] * weights[k];
    }
    return risk;
  }
};

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_SURE_SUMS_H_
