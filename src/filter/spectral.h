// A candidate that shrinks the DCT coefficients of overlapping blocks. It keeps the fine texture
// that a weighted mean blurs, and it takes a noise spectrum as it is, frequency by frequency.
#ifndef SUREBAND_SRC_FILTER_SPECTRAL_H_
#define SUREBAND_SRC_FILTER_SPECTRAL_H_

#include "src/filter/candidate.h"

namespace sureband::detail {

struct SpectralSettings {
  int size = 0;  // 4, 8 or 16. Blocks start every 2, 2 or 4 pixels.
  // A coefficient is removed below the first and kept above the second, in standard deviations.
  float remove_below = 0;
  float keep_above = 0;
  // At a coarse scale, what is removed fades as a Gaussian of this width, in shares of the highest
  // frequency: finer noise than that has already gone. Zero for no fading.
  float passband = 0;
};

extern const CandidateKind kSpectralFilter;

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_FILTER_SPECTRAL_H_
