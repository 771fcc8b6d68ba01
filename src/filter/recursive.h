// The recursive engine: a bilateral filter and its derivative at a cost that does not grow with
// sigma_s. The range kernel is a sum of cosines (expansion.h), and each of those turns the filter
// into a Gaussian blur (deriche.h) of a modulated picture (modulation-inl.h).
//
// A tile is blurred on its own, with the recursions starting at the outside of its border. So no
// state crosses tiles, and each can have an expansion as short as its own range allows.
#ifndef SUREBAND_SRC_FILTER_RECURSIVE_H_
#define SUREBAND_SRC_FILTER_RECURSIVE_H_

#include "src/filter/deriche.h"
#include "src/filter/expansion.h"
#include "src/filter/window.h"

namespace sureband::detail {

// The planes that are blurred together.
inline constexpr int kPlanes = 4;
// The vectors that keep a pixel's harmonics from one set to the next.
inline constexpr int kPhasorVectors = 5;
// The recursions take this many points at a time, so a tile's rows are padded to a multiple of it.
inline constexpr int kBundle = 4;
// A tile and its border are crossed in slabs of this many columns.
inline constexpr int kSlabColumns = kMaxLanes;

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

  // A tile with a wide border outgrows the cache, so each visit to a strip does several sets.
  int sets_at_once;
  float* column_phasors;  // [strip of columns][row], for modulation.
  float* row_phasors;     // [strip of rows][column], for demodulation.
  float* slab;            // One set of a slab's strips of columns, blurred downward.
  float* forward;         // [strip of rows][set][column]: the forward recursion along the rows.
  float* moments;         // Strips of rows.
  float* line;            // A bundle of rows of the moments. Before that, one point of a blur.
};

struct RecursiveEngine {
  RecursiveEngine(float sigma_s, float range_sigma, int box_radius, float window_guide_scale,
                  TileShape shape);

  // The columns that a window must hold, counted from the tile's left edge.
  static constexpr int window_right(int columns, int border) {
    return round_up(columns, kMaxLanes) + round_up(2 * border, kMaxLanes) - border;
  }

  // The guide's is in units of sigma_r. Here and in filter(), the window must hold the tile's rows
  // rounded up to a multiple of kBundle.
  [[nodiscard]] WindowRange measure(Target target, const Window& window, const Tile& tile) const;

  // The blurs that an expansion takes.
  [[nodiscard]] int sets(const Expansion& expansion) const {
    return box > 0 ? expansion.terms : divide_up(expansion.terms, 2);
  }

  // With a separate guide, it overwrites the window's values.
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
