// The guided filter's taps and constants, shared by its code for every target.
#ifndef SUREBAND_SRC_FILTER_GUIDED_STATE_H_
#define SUREBAND_SRC_FILTER_GUIDED_STATE_H_

#include "src/filter/candidate.h"
#include "src/filter/tap_cross.h"

namespace sureband::detail {

inline constexpr int kGuidedCrosses = 4;
// A cross is four taps: one of these offsets and its quarter turns. A preset may omit the last.
inline constexpr Offset kGuidedOffsets[kGuidedCrosses] = {{1, 0}, {2, 0}, {2, 2}, {1, 1}};
inline constexpr int kAxialCrosses = 2;
inline constexpr int kGuidedRadius = 2;

// What the sums over a cross of taps are multiplied by.
struct CrossFactors {
  float spatial;
  float slope;   // `spatial` times the derivative of the guide's step by the centre pixel.
  float shared;  // `spatial` times the correlation of the taps' noise with the centre's.
};

struct GuidedState {
  TileShape shape{};
  bool has_last_cross = false;
  float axial_below = 0;
  float axial_widening = 0;  // axial_range over range.
  float guide_scale = 0;     // Makes the limit of a guide's step equal the local noise level.
  CrossFactors crosses[kGuidedCrosses] = {};
};

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_FILTER_GUIDED_STATE_H_
