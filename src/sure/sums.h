// The sums from which Stein's unbiased risk estimate (SURE) of a blend's squared error is made.
//
// Candidate k has the residual r_k, its estimate less the input in standard deviations of the local
// noise, and the derivative d_k of its estimate by the input. Over n pixels, SURE for the blend
// input + sum(w_k r_k) is
//   n + sum_jk w_j w_k product(j, k) - 2 sum_k w_k shrinkage(k),
// where product(j, k) = sum(r_j r_k) and shrinkage(k) = sum(1 - d_k). The candidates are nearly
// equal, so sums of the estimates themselves would cancel in float. Those of residuals do not.
#ifndef SUREBAND_SRC_SURE_SUMS_H_
#define SUREBAND_SRC_SURE_SUMS_H_

namespace sureband::detail {

inline constexpr int kMaxCandidates = 5;
// Sums are kept for each cell, a rectangle of this many columns and at most this many rows.
inline constexpr int kCellColumns = 16;
inline constexpr int kMostCellRows = 16;
// Until its weights are known, a residual is stored in 16 bits, with this many codes to a local
// standard deviation. It saturates at eight deviations, which only leaves more of an outlier in.
inline constexpr float kCodesInSigma = 4096;

// The order of the sums, for a number of candidates.
struct SumIndex {
  int candidates = 0;

  static constexpr int product(int j, int k) {
    return j < k ? k * (k + 1) / 2 + j : j * (j + 1) / 2 + k;
  }
  [[nodiscard]] constexpr int shrinkage(int k) const { return product(0, candidates) + k; }
  [[nodiscard]] constexpr int pixels() const { return shrinkage(candidates); }
  // The sum of the squared local levels. It converts an error from local variances to the frame's.
  [[nodiscard]] constexpr int variance() const { return pixels() + 1; }
  [[nodiscard]] constexpr int count() const { return variance() + 1; }
};

inline constexpr int kMaxSums = SumIndex{kMaxCandidates}.count();

// The terms of SURE for some weights, summed over pixels, in the profile's variances.
template <typename Real>
struct Risk {
  Real noise = 0;      // n
  Real change = 0;     // sum_jk w_j w_k sum(r_j r_k)
  Real shrinkage = 0;  // sum_k w_k sum(1 - d_k)

  // A strength above 1 has overstated the noise by that factor; one below 1 scales the weights.
  [[nodiscard]] Real at(Real strength) const {
    if (strength > 1) return change + (noise - 2 * shrinkage) / (strength * strength);
    return noise + strength * (strength * change - 2 * shrinkage);
  }
};

// The sums of a whole frame. Only these need double precision.
struct Totals {
  SumIndex index{};
  double sums[kMaxSums] = {};

  [[nodiscard]] double product(int j, int k) const { return sums[SumIndex::product(j, k)]; }
  [[nodiscard]] double shrinkage(int k) const { return sums[index.shrinkage(k)]; }
  [[nodiscard]] double pixels() const { return sums[index.pixels()]; }

  [[nodiscard]] Risk<double> risk(const float* weights) const {
    Risk<double> risk{sums[index.variance()]};
    const double scale = pixels() > 0 ? risk.noise / pixels() : 0;
    for (int k = 0; k < index.candidates; ++k) {
      risk.shrinkage += scale * shrinkage(k) * weights[k];
      for (int j = 0; j < index.candidates; ++j)
        risk.change += scale * product(j, k) * weights[j] * weights[k];
    }
    return risk;
  }
};

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_SURE_SUMS_H_
