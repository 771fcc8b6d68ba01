// The recursive engine's last step. Its blurs leave four moments for each pixel, and those give the
// bilateral filter's residual and its derivative.
#ifndef SUREBAND_SRC_FILTER_MOMENTS_H_
#define SUREBAND_SRC_FILTER_MOMENTS_H_

#include "src/filter/recursive.h"

namespace sureband::detail {

// Sums over the window of w, w t, w v and w t v, where w is the weight, t the guide's step and v
// the value. With no separate guide, v is t: kValue is left out and kSlope serves for it.
enum Moment { kWeight, kSlope, kValue, kSlopeValue };

// A tile on its way through the engine.
struct RecursiveTile {
  const RecursiveEngine& engine;
  const Window& window;
  const WindowRange& range;
  const RecursiveScratch& scratch;
  const Tile& tile;
  int columns = round_up(tile.columns, kMaxLanes);
};

// Writes the tile's residual and derivative rows, from scratch.moments.
void resolve_moments(Target target, const RecursiveTile& blurred);

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_FILTER_MOMENTS_H_
