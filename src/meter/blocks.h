// The meter's kernels: they measure a row of 8x8 blocks at once, one block in each lane.
#ifndef SUREBAND_SRC_METER_BLOCKS_H_
#define SUREBAND_SRC_METER_BLOCKS_H_

#include "port/target.h"
#include "src/noise/profile.h"

namespace sureband::detail {

inline constexpr int kBlocksAcross = 32;
// Samples are stored as [row in the block][column in the block][block].
inline constexpr int kBlockRowFloats = kBlockSize * kBlockSize * kBlocksAcross;

// A block's DCT frequencies (u, v) fall into shells, which are rings about (0, 0), from the lowest.
// The last two lie past the diagonal u + v = 8, where edges along either axis leave nothing.
inline constexpr int kShells = 7;
inline constexpr int kFirstHighShell = 5;
inline constexpr float kShellSizes[kShells] = {3, 4, 7, 13, 8, 13, 15};

constexpr int shell_of(int u, int v) {
  if (u + v >= kBlockSize) return u + v < kBlockSize + 2 ? 5 : 6;
  const int square = u * u + v * v;
  return square <= 2 ? 0 : square <= 5 ? 1 : square <= 13 ? 2 : square <= 26 ? 3 : 4;
}

// What is found of each block. The first kShells are mean squares of DCT coefficients, each of
// which is the variance if the block is white noise. The twist of a 2x2 quad (a, b; c, d) is its
// diagonal detail a - b - c + d, and a step is the difference between two neighbours.
enum BlockFigure {
  kBlockMean = kShells,
  kMeanTwist,  // Of its magnitude.
  kMeanSquareTwist,
  kMeanStep,  // Of its magnitude, both across and down.
  kMeanSquareAcross,
  kMeanSquareDown,
  kMeanSquareFalling,  // Of the differences along each diagonal.
  kMeanSquareRising,
  kMeanCube,    // Of a sample less the mean of its four neighbours, in units of kMeanStep.
  kLeastRange,  // The range of the samples in the flattest square of 3x3.
  kBlockFigures
};

// How each block's samples repeat the ends of their range.
struct Ties {
  float clipped[kBlocksAcross];  // The share that are 0 or at least `max_code`.
  float tied[kBlocksAcross];     // The share that repeat the block's least or greatest value.
  // 1 if the block starts at 0 and goes up in a few whole steps, as counts of photons do.
  float counts[kBlocksAcross];
  float between[kBlocksAcross];  // How many samples have neither the least nor the greatest value.
};
void find_ties(Target target, const float* samples, float max_code, Ties& ties);

// Replaces the samples with [figure][block].
void measure_blocks(Target target, float* samples);

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_METER_BLOCKS_H_
