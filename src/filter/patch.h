// A bilateral candidate whose range distance is taken over patches, as in non-local means. Its
// weights are smoothed 3x3, and each one serves both pixels of its pair.
#ifndef SUREBAND_SRC_FILTER_PATCH_H_
#define SUREBAND_SRC_FILTER_PATCH_H_

#include "src/filter/candidate.h"

namespace sureband::detail {

struct PatchSettings {
  int patch_radius = 0;  // 2 or 3.
  int radius = 0;        // Of the round search window.
  int dense_radius = 0;  // Beyond this, only every other offset is tried, as on a chessboard.
  float softness = 0;    // The rise in mean squared distance, in variances, that costs a factor e.
  float centre_weight = 0;  // Relative to a patch that differs by noise alone.
  float sigma_s = 0;
};

extern const CandidateKind kPatchFilter;

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_FILTER_PATCH_H_
