// The bilateral candidate of fast, balanced and best. It has 8 to 16 taps, and takes its range
// weights from a guide, which is the 3x3 binomial mean of the input:
//   estimate = sum(w v) / sum(w),  w = exp(-distance^2 / (2 sigma_s^2)) * max(1 - t^2, 0)^2,
// where t is the guide's step from the centre to the tap, divided by the limit that `range` sets.
#ifndef SUREBAND_SRC_FILTER_GUIDED_H_
#define SUREBAND_SRC_FILTER_GUIDED_H_

#include "src/filter/candidate.h"

namespace sureband::detail {

// The range kernel is Tukey's biweight, which is close to a Gaussian and needs no exponential.
struct GuidedSettings {
  int crosses = 4;  // Sets of four taps (tap_cross.h). 3 leaves out the diagonal neighbours.
  float sigma_s = 0;
  float range = 0;  // The limit of a step, in standard deviations of the guide's noise.
  // With 3 crosses, where the local noise level (noise/levels.h) is below `axial_below`, only the 8
  // taps on the axes are used, and `axial_range` replaces `range`.
  float axial_below = 0;
  float axial_range = 0;
};

extern const CandidateKind kGuidedFilter;

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_FILTER_GUIDED_H_
