// The direct engine: a bilateral filter and its derivative, summed tap by tap.
#ifndef SUREBAND_SRC_FILTER_DIRECT_H_
#define SUREBAND_SRC_FILTER_DIRECT_H_

#include "src/filter/window.h"

namespace sureband::detail {

struct DirectSettings {
  float sigma_s = 0;  // In pixels.
  float sigma_r = 0;  // In sample units.
  Disc window{};
  GuideKernel guide{};
  // The paper's filter takes the whole square, a close exponential and every derivative. Otherwise
  // the exponential is rough, the range follows the local level, and odd rows have no derivative.
  bool exact = false;
};

// Stands for the two pixels at +offset and -offset in a Window.
struct TapPair {
  ptrdiff_t offset;   // In bytes, which spares the loop a shift.
  float exponent;     // The spatial weight, in the exponential's units.
  float slope;        // How its guide difference moves with the centre, relative to a far tap's.
  float correlation;  // Of its noise with the centre's.
};

struct DirectEngine {
  // Room for `taps` must hold the pair_count() of the radius.
  DirectEngine(const DirectSettings& settings, TileShape shape, const NoiseProfile& noise,
               TapPair* taps);

  // The window's guide must have been filled at guide_scale.
  void filter(Target target, const Window& window, const Tile& tile) const;

  const TapPair* pairs;
  int near_count = 0;  // Only these first pairs need their slope and correlation.
  int count = 0;
  int derivative_stride;
  bool exact;
  float guide_scale;
  float slope_gain = 0;
};

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_FILTER_DIRECT_H_
