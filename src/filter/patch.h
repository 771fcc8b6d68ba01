// The candidate that weighs a neighbour by the squared distance between the patches around it and
// around the pixel, as non-local means does (A. Buades, B. Coll and J.-M. Morel, 2005).
//
// One weight serves a quad, which is a square of 2x2 pixels, and its patch is the 3x3 quads around
// it. Each weight is used at both ends of its offset. So an eighth of the distances are computed.
#ifndef SUREBAND_SRC_FILTER_PATCH_H_
#define SUREBAND_SRC_FILTER_PATCH_H_

#include "src/filter/window.h"

namespace sureband::detail {

// A round set of offsets. Beyond `dense_radius` it keeps every other one, as on a chessboard:
// neighbouring offsets there add little to each other.
struct Disc {
  int radius = 0;
  int dense_radius = 0;

  [[nodiscard]] constexpr bool holds(int dx, int dy) const {
    const int square = dx * dx + dy * dy;
    return square <= radius * radius &&
           (square <= dense_radius * dense_radius + 1 || (dx + dy) % 2 == 0);
  }
};

struct PatchSettings {
  Disc search{};
  bool guided = false;   // Distances are taken on the 3x3 binomial mean of the input.
  float rim_weight = 1;  // Of a patch's outer quads, along each axis.
  // The weight falls linearly between these mean squared distances, where noise alone gives 1.
  float full_below = 0;
  float none_above = 0;
  float centre_weight = 0;
  float sigma_s = 0;
};

extern const CandidateKind kPatchFilter;

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_FILTER_PATCH_H_
