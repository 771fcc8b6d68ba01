// The patch filter's tables and memory layout, shared by its code for every target.
#ifndef SUREBAND_SRC_FILTER_PATCH_STATE_H_
#define SUREBAND_SRC_FILTER_PATCH_STATE_H_

#include "src/filter/patch.h"
#include "src/filter/window.h"

namespace sureband::detail {

// Stands for the offsets +(dx, dy) and -(dx, dy), with dy never negative.
struct PatchPair {
  int dx;
  int dy;
  float exponent;     // At zero distance, in rough_exp's units.
  float overlap;      // How often the centre pixel lies in the neighbour's patch as well.
  float correlation;  // Of the neighbour's noise with the centre's.
};

struct PatchState {
  PatchSettings settings{};
  TileShape shape{};
  float sigma = 0;
  float fall = 0;  // Of the exponent, for each unit of summed squared distance.
  float slope_gain = 0;
  const PatchPair* pairs = nullptr;
  int count = 0;
};

constexpr int patch_reach(const PatchSettings& settings) {
  return settings.radius + settings.patch_radius + 1;
}

// Pairs whose weights are made before the sums are visited, which spares the sums' traffic.
inline constexpr int kPatchBatch = 4;

struct PatchScratch {
  static constexpr int kSums = 5;

  PatchScratch(const PatchSettings& settings, TileShape shape, Arena& arena)
      : window(shape, patch_reach(settings), arena),
        stride(window.stride()),
        map_floats(stride * (shape.rows + settings.radius)),
        squares(arena.take<float>(stride * (2 * settings.patch_radius + 1))),
        column_sums(arena.take<float>(stride)),
        raw_weights(arena.take<float>(stride * 2)),
        column_weights(arena.take<float>(stride)),
        maps(arena.take<float>(map_floats * kPatchBatch)),
        sums(arena.take<float>(shape.columns * shape.rows * kSums)) {}

  Window window;  // Its guide is the input in standard deviations.
  int stride;
  int map_floats;
  float* squares;  // A ring of the rows in a patch.
  float* column_sums;
  float* raw_weights;  // A ring of the last two rows.
  float* column_weights;
  float* maps;
  float* sums;
};

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_FILTER_PATCH_STATE_H_
