// Measures a row of 8x8 blocks at once, one block in each lane.
#ifndef SUREBAND_SRC_NOISE_BLOCKS_H_
#define SUREBAND_SRC_NOISE_BLOCKS_H_

#include "port/target.h"
#include "src/noise/profile.h"

namespace sureband::detail {

inline constexpr int kBlocksAcross = 32;
// Samples are stored as [row in the block][column in the block][block].
inline constexpr int kBlockRowFloats = kBlockSize * kBlockSize * kBlocksAcross;

// Signs that a block does not show the noise, each as a share from 0 to 1.
struct BlockFlaws {
  float clipped[kBlocksAcross];  // Samples at 0 or full scale.
  float tied[kBlocksAcross];     // Samples that repeat the block's least or its greatest value.
  float uniform[kBlocksAcross];  // 2x2 cells of one value.
  float planar[kBlocksAcross];   // 2x2 cells that lie in a plane.
};

// Mean squares of DCT coefficients. For white noise each is the variance, and `low` and `high` are
// independent, so choosing flat blocks by one does not bias the other.
struct BlockEnergies {
  float mean[kBlocksAcross];  // Of the samples.
  float low[kBlocksAcross];
  float high[kBlocksAcross];
  float bands[kBands][kBlocksAcross];
};

// Of one channel. `max_code` is 0 where nothing clips.
void find_flaws(Target target, const float* samples, float max_code, BlockFlaws& flaws);

// Overwrites the samples.
void measure_energies(Target target, float* samples, BlockEnergies& energies);

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_NOISE_BLOCKS_H_
