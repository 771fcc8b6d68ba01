// The recursive engine: a bilateral filter and its derivative at a cost that does not grow with
// sigma_s. The range kernel is a sum of cosines (expansion.h), and each of those turns the filter
// into a Gaussian blur (deriche.h) of a modulated picture (modulation-inl.h).
//
// A tile is blurred on its own, with the recursions starting at the outside of its border. So no
// state crosses tiles, and each can have an expansion as short as its own range allows.
//
// A tile is crossed from left to right in slabs, by a batch of terms at a time (batch-inl.h). Each
// slab is modulated and blurred downward (column_pass-inl.h), and then along the rows, where it is
// demodulated too (row_pass-inl.h). That leaves the sums from which moments.h makes the result.
#ifndef SUREBAND_SRC_FILTER_RECURSIVE_H_
#define SUREBAND_SRC_FILTER_RECURSIVE_H_

#include "src/filter/column_kernel.h"
#include "src/filter/deriche.h"
#include "src/filter/expansion.h"
#include "src/filter/window.h"

namespace sureband::detail {

// The planes that are blurred together, which are called a set.
inline constexpr int kPlanes = 4;
// The sets that cross a tile together.
inline constexpr int kBatchSets = 8;
// The vectors that keep a pixel's harmonics from one set to the next.
inline constexpr int kPhasorVectors = 5;
// Recursions and transposes take this many places at a time.
inline constexpr int kBundle = 4;
// A tile's rows are padded to a multiple of this, so that halved rows make whole bundles too.
inline constexpr int kRowMultiple = 2 * kBundle;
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

  // From one column of the ring to the next: whole points, and a cache line more, lest all columns
  // compete for the same few sets of the cache.
  static constexpr int ring_pitch(int lines) {
    return round_up(lines, kPlanes * kMaxLanes) + kMaxLanes;
  }

  int slab_lines;
  int ring_floats;
  float* phasors;    // Strips of a slab's columns, for modulation.
  float* slab;       // The same strips, blurred downward.
  float* ring;       // [column][line]: the forward recursion along the rows, and then the blur.
  float* states;     // A strip's forward recursion downward; later, every line's backward one.
  float* harmonics;  // Strips of rows, for demodulation.
  float* moments;    // Strips of rows.
  float* bundle;     // A bundle of rows of the moments.
};

struct RecursiveEngine {
  RecursiveEngine(float sigma_s, float range_sigma, int box_radius, float window_guide_scale,
                  TileShape shape);

  // The columns that a window must hold, counted from the tile's left edge.
  static constexpr int window_right(int columns, int border) {
    return round_up(columns, kMaxLanes) + round_up(2 * border, kMaxLanes) - border;
  }

  // The guide's is in units of sigma_r. Here and in filter(), the window must hold the tile's rows
  // rounded up to a multiple of kRowMultiple.
  [[nodiscard]] WindowRange measure(Target target, const Window& window, const Tile& tile) const;

  // The blurs that an expansion takes.
  [[nodiscard]] int sets(const Expansion& expansion) const {
    return box > 0 ? expansion.terms : divide_up(expansion.terms, 2);
  }

  // With a separate guide, it overwrites the window's values.
  void filter(Target target, const Window& window, const WindowRange& range,
              const Expansion& expansion, const RecursiveScratch& scratch, const Tile& tile) const;

  ColumnKernel down_columns;
  Deriche along_rows;
  float sigma_r;
  int box;
  float guide_to_range;  // From the window's guide to units of sigma_r.
  int derivative_stride;
  // The blur's weights, for rough_exp.
  float box_exponent_y[SUREBAND_MAX_BOX + 1] = {};
  float box_exponent_x[SUREBAND_MAX_BOX + 1] = {};
};

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_FILTER_RECURSIVE_H_
