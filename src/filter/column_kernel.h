// The recursive engine's Gaussian down the columns.
//
// A wide blur leaves nothing that needs every row. So from sigma_s = 2.5 on, the rows are halved
// with the binomial 1 3 3 1, blurred by Deriche's filter with the variance that remains, and
// interpolated with the same binomial. The blur along the rows lies in between, and so both blurs
// have half of the work. Halved row j lies between the rows 2 j - 1 and 2 j.
#ifndef SUREBAND_SRC_FILTER_COLUMN_KERNEL_H_
#define SUREBAND_SRC_FILTER_COLUMN_KERNEL_H_

#include <cmath>

#include "src/filter/deriche.h"

namespace sureband::detail {

struct ColumnKernel {
  explicit ColumnKernel(float sigma_s)
      : step(sigma_s < kLeastHalvedSigma ? 1 : 2),
        deriche(step == 1 ? sigma_s : std::sqrt(sigma_s * sigma_s - 2 * kBinomialVariance) / 2),
        gain(deriche.gain / unscaled_response(0)) {}

  // The impulse response, with a centre weight of 1. Halving skews it a little, one way on even
  // rows and the other way on odd ones; this is the mean of the two.
  [[nodiscard]] float response(int offset) const {
    return unscaled_response(offset) / unscaled_response(0);
  }

  // Below this, the skew exceeds the 3% by which Deriche's filter itself misses the Gaussian.
  static constexpr float kLeastHalvedSigma = 2.5F;
  static constexpr float kBinomialVariance = 0.75F;

  int step;  // From one blurred row to the next.
  Deriche deriche;
  float gain;  // The factor that the recursions and the binomials leave out.

 private:
  [[nodiscard]] float unscaled_response(int offset) const {
    if (step == 1) return deriche.response(offset);
    // The two binomials together are 1 6 15 20 15 6 1. Every second tap meets a halved row.
    const auto around = [&](int distance) {
      return deriche.response((offset - distance) / 2) + deriche.response((offset + distance) / 2);
    };
    return (offset % 2 == 0 ? 10 * around(0) + 6 * around(2) : 15 * around(1) + around(3)) / 2;
  }
};

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_FILTER_COLUMN_KERNEL_H_
