// The bilateral candidate of the self-tuning presets: a few taps, weighed on a binomial guide.
#ifndef SUREBAND_SRC_FILTER_GUIDED_H_
#define SUREBAND_SRC_FILTER_GUIDED_H_

#include "src/filter/candidate.h"

namespace sureband::detail {

// The range kernel is Tukey's biweight, which is close to a Gaussian and needs no exponential.
struct GuidedSettings {
  int rings = 4;  // Of four taps each. With 3, the diagonal neighbours are left out.
  float sigma_s = 0;
  float range = 0;  // Where the weight ends, over the deviation of the noise left in the guide.
};

extern const CandidateKind kGuidedFilter;

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_FILTER_GUIDED_H_
