// The guided filter's taps and constants, shared by its code for every target.
#ifndef SUREBAND_SRC_FILTER_GUIDED_STATE_H_
#define SUREBAND_SRC_FILTER_GUIDED_STATE_H_

#include "src/filter/candidate.h"
#include "src/filter/tap_ring.h"

namespace sureband::detail {

inline constexpr int kGuidedRings = 4;
// The last ring is the one that a preset may leave out.
inline constexpr Offset kGuidedOffsets[kGuidedRings] = {{1, 0}, {2, 0}, {2, 2}, {1, 1}};
inline constexpr int kGuidedRadius = 2;

// What a ring's sums count for.
struct RingFactors {
  float spatial;
  float slope;   // That, times how the guide's step moves with the centre pixel.
  float shared;  // That, times the correlation of the ring's noise with the centre's.
};

struct GuidedState {
  TileShape shape{};
  bool has_last_ring = false;
  float guide_scale = 0;  // Makes a weight end at a step of the local level.
  RingFactors rings[kGuidedRings] = {};
};

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_FILTER_GUIDED_STATE_H_
