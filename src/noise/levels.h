// The local noise level of each bin, relative to the profile's: what the model expects there,
// lowered where the rows show less.
//
// The finest diagonal detail holds the noise and little else, so noise cannot much exceed it. And
// where samples often repeat exactly, as around lettering, there is no noise at all.
#ifndef SUREBAND_SRC_NOISE_LEVELS_H_
#define SUREBAND_SRC_NOISE_LEVELS_H_

#include "port/target.h"
#include "src/noise/unevenness.h"

namespace sureband::detail {

// A level is never below this, so that it can be divided by.
inline constexpr float kLeastLevel = 1.0F / 256;
// The bins on each side that a level depends on. It also depends on the row below and those above.
inline constexpr int kLevelReach = 3;
// The most bins that one call takes.
inline constexpr int kLevelPiece = 64;

// The pixel rows of a row of bins, at the first bin's column.
struct BinRows {
  const float* rows[kBinSize] = {};
};

// What the finest detail says of one component's noise.
struct GrainScale {
  float inverse_sigma = 0;         // Of the noise that the profile puts there.
  float tolerance = 0;             // How many times the variance found there the noise may have.
  float code = 0;                  // The step between sample values; 0 for floats.
  bool repeats_are_clean = false;  // Not so where photons are counted, or noise is said to be.
};

// Rows of one float a bin, which carry down the frame. They are zero at its top.
struct GrainMemory {
  static constexpr int kRows = 5;

  float* first = nullptr;
  ptrdiff_t stride = 0;
};

// Each of these writes `count` values, and on to the end of a vector.

void average_bins(Target target, const BinRows& bins, int count, float* means);

// The variance that the model expects of a row of bins, from their brightness, in place. A bin's
// width and the row's place are in shares of the frame.
void expect_variance(Target target, const Unevenness& unevenness, float bin_width, float down,
                     int first_bin, int count, float* brightness);

// Takes in the next row of bins, and writes the levels of the row above it.
void find_levels(Target target, const GrainScale& scale, const BinRows& next,
                 const GrainMemory& memory, const float* expected, int count, float* levels);

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_NOISE_LEVELS_H_
