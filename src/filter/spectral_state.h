// The spectral filter's tables and memory layout, shared by its code for every target.
#ifndef SUREBAND_SRC_FILTER_SPECTRAL_STATE_H_
#define SUREBAND_SRC_FILTER_SPECTRAL_STATE_H_

#include "src/base/arena.h"
#include "src/base/integer.h"
#include "src/filter/candidate.h"

namespace sureband::detail {

// The pixels from one block to the next.
constexpr int spectral_hop(int size) { return size == 16 ? 4 : 2; }

// The widest tile that each size takes. Fixing it makes every scratch offset a constant.
constexpr int spectral_tile_columns(int size) { return size == 16 ? 320 : 256; }

// Floats in a scratch row that has one for each block across a tile.
constexpr int spectral_run(int size) {
  return spectral_tile_columns(size) / spectral_hop(size) + kMaxLanes;
}

// Floats kept between bands: the partial sums of the rows that later blocks still overlap, and then
// those of the divergence, which is the sum of the derivatives of what a block removes.
constexpr int spectral_carry(int size) {
  const int hop = spectral_hop(size);
  return kTileAlignment * (size - hop) + kTileAlignment / hop * (size / kBinSize - 1);
}

struct Frequency {
  float fall;      // The share removed is intercept - fall * coefficient^2.
  float variance;  // Its part in a pixel's noise variance.
};

struct SpectralState {
  int size = 0;
  TileShape shape{};
  float intercept = 0;
  const Frequency* frequencies = nullptr;
  bool fades = false;
  float fading[16] = {};     // Along one axis.
  float window[16] = {};     // Divided by the size, to undo the inverse transform's gain.
  float hop_window[4] = {};  // The undivided window's mean over each hop,
  float bin_window[4] = {};  // and its share in each row of bins.
};

struct SpectralScratch {
  SpectralScratch(int size, Arena& arena)
      : columns(arena.take<float>(size * spectral_hop(size) * spectral_run(size))),
        removed(arena.take<float>(size * size * spectral_run(size))),
        inverse_variance(arena.take<float>(spectral_run(size))),
        divergence(arena.take<float>(spectral_run(size))),
        strip(arena.take<float>(size * spectral_hop(size) * kMaxLanes)) {}

  float* columns;           // [v][phase][block]: transformed down the columns.
  float* removed;           // [v][column in the block][block].
  float* inverse_variance;  // [block]: of the local level, which `removed` still lacks.
  float* divergence;        // [block].
  float* strip;
};

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_FILTER_SPECTRAL_STATE_H_
