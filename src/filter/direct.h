// The direct engine: the filter of bilateral.h and its derivative, summed over the window tap by
// tap. With weights w, guide steps t, values v and the estimate m, the derivative is
//   (1 + sum(w t (v - m)) / (sigma_r^2 * area of the box)) / sum(w).
#ifndef SUREBAND_SRC_FILTER_DIRECT_H_
#define SUREBAND_SRC_FILTER_DIRECT_H_

#include "src/filter/window.h"

namespace sureband::detail {

struct DirectSettings {
  float sigma_s = 0;  // In pixels.
  float sigma_r = 0;  // In sample units.
  int radius = 0;     // Of the square of taps.
  int box = 0;        // The radius of the mean that guides it.
};

// Stands for the two pixels at +offset and -offset in a Window.
struct TapPair {
  ptrdiff_t offset;  // In bytes, which spares the loop a shift.
  float exponent;    // The spatial weight, in the exponential's units.
};

struct DirectEngine {
  // Room for `taps` must hold the pair_count() of the radius.
  DirectEngine(const DirectSettings& settings, TileShape shape, TapPair* taps);

  // The window's guide must have been filled at guide_scale.
  void filter(Target target, const Window& window, const Tile& tile) const;

  const TapPair* pairs;
  // The first pairs lie inside the centre's box. Their own guide holds the centre pixel too, so
  // their weights do not move with it, and they are left out of the derivative.
  int inside_count = 0;
  int count = 0;
  int derivative_stride;
  float guide_scale;
  float slope_gain;
};

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_FILTER_DIRECT_H_
