// The Gaussian range kernel as a short sum of cosines, which is what lets the recursive engine work
// in a time that does not depend on sigma_s. expansion.cc has the two ways of finding that sum.
#ifndef SUREBAND_SRC_FILTER_EXPANSION_H_
#define SUREBAND_SRC_FILTER_EXPANSION_H_

#include "sureband/sureband.hpp"

namespace sureband::detail {

inline constexpr int kMaxTerms = 64;

// exp(-t^2 / 2) is about the sum of weights[k] * cos((2k + 1) * frequency * t), with t in units of
// sigma_r. Each term stands for a conjugate pair of exponentials; odd multiples need no constant.
struct Expansion {
  int terms = 0;  // Zero if kMaxTerms are too few: an expansion is never cut short.
  float frequency = 0;
  float weights[kMaxTerms] = {};
};

// The depth is the distance, in standard deviations, beyond which the Gaussian may be taken as
// zero. Errors add up over the window while a lone pixel's own weight stays 1, so it grows with
// sigma_s.
float expansion_depth(float sigma_s);

// Valid for |t| up to `range`; frequency * range is at most pi.
Expansion expand(Kernel kernel, float range, float depth);

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_FILTER_EXPANSION_H_
