// The interface of a candidate: one of the filters whose estimates are blended into the output.
//
// A candidate declares the border and memory that it needs. It then turns a tile of input into two
// things that SURE needs: the residual, which is its estimate less the input, and the derivative of
// each estimate by its own input pixel. The caller owns the rows and mirrors the frame's edges.
//
// A bin is a square of 4x4 pixels, and its level is the local noise over the configured sigma.
#ifndef SUREBAND_SRC_FILTER_CANDIDATE_H_
#define SUREBAND_SRC_FILTER_CANDIDATE_H_

#include <cstdint>

#include "port/target.h"
#include "src/base/arena.h"
#include "src/noise/profile.h"
#include "src/noise/unevenness.h"
#include "sureband/sureband.hpp"

namespace sureband::detail {

// Tiles start on multiples of this, and output rows are padded to it.
inline constexpr int kTileAlignment = 64;
// How far past its declared reach a kernel may load, as long as it ignores what it finds.
inline constexpr int kReadSlack = 128;

// The largest tile that a candidate will be given.
struct TileShape {
  int columns = 0;
  int rows = 0;
};

struct Needs {
  int reach_x = 0;  // Input columns and rows used on each side of a tile.
  int reach_y = 0;
  int carry_floats = 0;  // For each kTileAlignment columns, kept from one band to the next.
  uint64_t state_bytes = 0;
  uint64_t scratch_bytes = 0;
  int level_reach = 0;             // The pixels beside and above a tile whose levels are used,
  int level_below = 0;             // and those below it.
  bool takes_tile = true;          // False if it cannot work on the shape that it was asked about.
  bool depends_on_tiling = false;  // Its result changes with where tiles start.
};

struct Tile {
  const float* const* input = nullptr;  // input[y][x], for y from -reach_y and x from -reach_x.
  // level[y / kBinSize][x / kBinSize]: the noise's sigma there, over the configured one. The
  // paper's filters take none.
  const float* const* level = nullptr;
  float* const* residual = nullptr;  // residual[y][x]: the estimate less the input.
  // derivative[y / kBinSize * shape.columns + x - left]: of the estimate by its own input pixel.
  // There is one row for each row of bins, but the paper's filters write every row. Under
  // correlated
  // noise it is the sum of the derivatives by all input pixels, each times its correlation with
  // this one. The spectral filter takes null to mean that none is wanted.
  float* derivative = nullptr;
  int left = 0;
  int columns = 0;
  int rows = 0;
  bool at_top = false;     // The first band of a frame, when `carry` holds nothing.
  float* carry = nullptr;  // Kept from the band above; at this tile's first column.
  Arena scratch;
};

// A candidate's state, followed by the table that it points to.
template <typename State, typename Entry>
struct StateAndTable {
  StateAndTable(int entries, Arena& arena)
      : state(arena.take<State>(1)), table(arena.take<Entry>(entries)) {}

  static uint64_t bytes(int entries) {
    Arena counter;
    static_cast<void>(StateAndTable(entries, counter));
    return counter.used();
  }

  State* state;
  Entry* table;
};

struct CandidateKind {
  Needs (*needs)(const void* settings, TileShape shape);
  // Derives whatever depends on the noise, so that filter() does no set-up.
  void (*configure)(const void* settings, TileShape shape, const NoiseProfile& noise, Arena state);
  // May run on several tiles at once. Returns the engine that did the work.
  Engine (*filter)(Target target, const void* state, const Tile& tile);
};

struct Candidate {
  const char* name = nullptr;
  const CandidateKind* kind = nullptr;
  const void* settings = nullptr;  // Of the type that the kind's header gives.
  float prior = 0;                 // Its weight before any rows have been seen.
};

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_FILTER_CANDIDATE_H_
