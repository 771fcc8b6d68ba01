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
  int rows = round_up(tile.rows, kRowMultiple);
  int step = engine.down_columns.step;
  int border = window.border();
  int border_rows = border / step * step;  // Halving takes rows in pairs.

  // The moments have a line for each row. If the blur halves the rows, the even ones come first, so
  // that all lanes of a vector are interpolated alike. The rows of a strip are then `step` apart.
  [[nodiscard]] int line_of(int y) const {
    return step == 1 ? y : y % 2 * round_up(rows / 2, kMaxLanes) + y / 2;
  }

  // The first row of the next run of `count` lines, or tile.rows or more after the last.
  [[nodiscard]] int next_run(int y, int count) const {
    const int next = y + count * step;
    return next >= tile.rows && step == 2 && y % 2 == 0 ? 1 : next;
  }

  // The strip that starts at a line: [moment][column].
  [[nodiscard]] float* moments(int line) const {
    return scratch.moments + line * kPlanes * columns;
  }
};

// Writes the tile's residual and derivative rows, from scratch.moments.
void resolve_moments(Target target, const RecursiveTile& blurred);

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_FILTER_MOMENTS_H_
