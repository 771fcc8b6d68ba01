// The patch filter's tables and memory layout, shared by its code for every target.
#ifndef SUREBAND_SRC_FILTER_PATCH_STATE_H_
#define SUREBAND_SRC_FILTER_PATCH_STATE_H_

#include "src/base/arena.h"
#include "src/base/integer.h"
#include "src/filter/patch.h"

namespace sureband::detail {

// Planes keep each row's even columns, then its odd ones, so that a lane is a quad.
inline constexpr int kPatchTileColumns = 320;
inline constexpr int kQuadMargin = kMaxLanes;
inline constexpr int kQuadRun = kPatchTileColumns / 2 + 3 * kQuadMargin;
inline constexpr int kQuadRowFloats = 2 * kQuadRun;

// From a quad's first pixel to the pixel at (dx, dy).
constexpr int quad_offset(int dx, int dy) {
  const int phase = dx % 2 != 0 ? 1 : 0;
  return dy * kQuadRowFloats + phase * kQuadRun + (dx - phase) / 2;
}

// Stands for the offsets +(dx, dy) and -(dx, dy), with dy never negative.
struct PatchPair {
  ptrdiff_t ahead[2];  // From a quad to the neighbours of its two upper pixels.
  ptrdiff_t behind[2];
  // The pair's map of weights starts this many quads left of and above the tile. It covers the
  // tile, and the tile moved back by the offset.
  int map_left;
  int map_top;
  int extra_quads;
  // Where the weight for the offset -(dx, dy) lies in the map. An odd offset falls between two
  // quads, and an even one names the same quad twice.
  ptrdiff_t back[2];
  float top_weight;   // The spatial weight, which the ramp is scaled by.
  float back_share;   // The centre pixel's mean weight in those quads' patches.
  float overlap;      // The weight of the opposite neighbour in the patch.
  float correlation;  // Of the neighbour's noise with the centre's.
};

struct PatchState {
  PatchSettings settings{};
  TileShape shape{};
  float sigma = 0;
  float ramp_start = 0;  // At zero distance.
  float ramp_fall = 0;   // For each unit of summed squared distance.
  float slope_gain = 0;
  const PatchPair* pairs = nullptr;
  int count = 0;
};

// Beyond the search radius: 1 for an odd offset's half quad, 2 for a patch's outer quads, and 1 for
// the guide.
constexpr int patch_reach(const PatchSettings& settings) { return settings.search.radius + 4; }

// The weights of this many pairs are made at a time, so that the sums are loaded and stored less.
inline constexpr int kPatchBatch = 8;
inline constexpr int kPatchSums = 9;

struct PatchScratch {
  PatchScratch(const PatchSettings& settings, TileShape shape, Arena& arena)
      : reach(patch_reach(settings)),
        quads_above(divide_up(settings.search.radius, 2)),
        plane_floats(kQuadRowFloats * (shape.rows + 2 * reach)),
        map_floats(kQuadRun * (shape.rows / 2 + settings.search.radius / 2 + 1)),
        planes(arena.take<float>(plane_floats * (settings.guided ? 3 : 1))),
        precisions(arena.take<float>(map_floats + kQuadRun)),
        rows(arena.take<float>(kQuadRun * 4)),
        maps(arena.take<float>(map_floats * kPatchBatch)),
        sums(arena.take<float>(shape.columns * shape.rows / 4 * kPatchSums)) {}

  // The input in standard deviations, smoothed 0, 1 or 2 times, at the tile's corner.
  [[nodiscard]] float* plane(int smoothings) const {
    return planes + smoothings * plane_floats + reach * kQuadRowFloats + kQuadMargin;
  }

  // For each quad, the inverse of the local variance. Its rows start as high as any map's.
  [[nodiscard]] float* precision(int quad_row) const {
    return precisions + (quad_row + quads_above) * kQuadRun + kQuadMargin;
  }

  int reach;
  int quads_above;
  int plane_floats;
  int map_floats;
  float* planes;
  float* precisions;
  float* rows;
  float* maps;
  float* sums;
};

void filter_patches(Target target, const PatchState& state, const Tile& tile);

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_FILTER_PATCH_STATE_H_
