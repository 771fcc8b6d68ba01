// The candidate that shrinks the DCT coefficients of overlapping blocks, and averages the blocks.
// It keeps the fine texture that a weighted mean blurs, and has a threshold for each frequency, so
// it can follow any noise spectrum. Of a coefficient c, in standard deviations, it removes the
// share
//   clamp((keep_above^2 - c^2) / (keep_above^2 - remove_below^2), 0, 1).
#ifndef SUREBAND_SRC_FILTER_SPECTRAL_H_
#define SUREBAND_SRC_FILTER_SPECTRAL_H_

#include "src/filter/candidate.h"

namespace sureband::detail {

struct SpectralSettings {
  int size = 0;  // 4, 8 or 16. Blocks start every 2, 2 or 4 pixels.
  // A coefficient is removed below the first and kept above the second, in standard deviations.
  float remove_below = 0;
  float keep_above = 0;
  // For the coarse scale, whose finest noise the candidates have already removed. What is removed
  // is scaled by exp(-(f / passband)^2), where f is 1 at the highest frequency. Zero turns this
  // off.
  float passband = 0;
};

extern const CandidateKind kSpectralFilter;

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_FILTER_SPECTRAL_H_
