// The bilateral candidate of the self-tuning presets: a small round window on the direct engine.
#ifndef SUREBAND_SRC_FILTER_GUIDED_H_
#define SUREBAND_SRC_FILTER_GUIDED_H_

#include "src/filter/window.h"

namespace sureband::detail {

struct GuidedSettings {
  Disc window{};
  GuideKernel guide = kBinomialGuide;
  float sigma_s = 0;
  float range = 0;  // sigma_r over the standard deviation of the noise left in the guide.
};

extern const CandidateKind kGuidedFilter;

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_FILTER_GUIDED_H_
