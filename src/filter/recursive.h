// The recursive engine: a bilateral filter and its derivative at a cost that does not grow with
// sigma_s. A tile is blurred on its own, running in over its border, so no state crosses tiles and
// each can have an expansion as short as its own range allows.
#ifndef SUREBAND_SRC_FILTER_RECURSIVE_H_
#define SUREBAND_SRC_FILTER_RECURSIVE_H_

#include "src/filter/deriche.h"
#include "src/filter/expansion.h"
#include "src/filter/window.h"

namespace sureband::detail {

struct Interval {
  float low = 0;
  float high = 0;

  [[nodiscard]] float width() const { return high - low; }
  [[nodiscard]] float middle() const { return low + width() / 2; }
};

struct WindowRange {
  Interval values;
  Interval guide;
};

struct RecursiveScratch {
  RecursiveScratch(TileShape shape, int border, Arena& arena);

  // A tile with a wide border outgrows the cache, so each visit to a strip does several groups.
  int groups_at_once;
  float* column_phasors;  // [strip of columns][row], for modulation.
  float* row_phasors;     // [strip of rows][column], for demodulation.
  float* planes;          // [group][strip of rows][column]: blurred down the columns.
  float* moments;         // [strip of rows][column].
  float* modulated;       // One line.
  float* blurred;         // One line.
};

struct RecursiveEngine {
  RecursiveEngine(float sigma_s, float range_sigma, int box_radius, float window_guide_scale,
                  TileShape shape);

  // The columns that a window must hold, counted from the tile's left edge.
  static constexpr int window_right(int columns, int border) {
    return round_up(columns, kMaxLanes) + round_up(2 * border, kMaxLanes) - border;
  }

  // The guide's is in units of sigma_r.
  [[nodiscard]] WindowRange measure(Target target, const Window& window, const Tile& tile) const;

  // The blurs that an expansion takes.
  [[nodiscard]] int groups(const Expansion& expansion) const {
    return box > 0 ? expansion.terms : divide_up(expansion.terms, 2);
  }

  void filter(Target target, const Window& window, const WindowRange& range,
              const Expansion& expansion, const RecursiveScratch& scratch, const Tile& tile) const;

  Deriche deriche;
  float sigma_r;
  int box;
  float guide_to_range;  // From the window's guide to units of sigma_r.
  int derivative_stride;
  float box_exponent[SUREBAND_MAX_BOX + 1] = {};  // The blur's weights, for rough_exp.
};

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_FILTER_RECURSIVE_H_
