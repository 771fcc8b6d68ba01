// The local noise level of each bin of 4x4 pixels: the noise's sigma there, over the profile's. It
// is what the model expects, lowered where the rows plainly show less.
//
// The finest diagonal detail, here called grain, holds the noise and little else, so the noise
// cannot much exceed it. A bin's variance is therefore held to a tolerance times the mean grain of
// the bins beside it and above it.
#ifndef SUREBAND_SRC_NOISE_LEVELS_H_
#define SUREBAND_SRC_NOISE_LEVELS_H_

#include <cstdint>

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
  // What is looked at besides the grain.
  enum class Check : uint8_t {
    none,
    // Where samples either repeat exactly or step far, as around lettering, there is no noise.
    repeats,
    // A level is lowered only as far as the diagonal detail of twice the size allows too. A codec
    // removes the finest detail and leaves coarser noise, which a stated sigma may well mean.
    coarser_detail,
  };

  float inverse_sigma = 0;  // Of the grain that the profile expects.
  float inverse_whole = 0;  // Of the sigma of the whole noise, which the checks go by.
  float tolerance = 0;      // How many times the grain's variance the noise may have.
  float code = 0;           // The step between sample values; 0 for floats.
  Check check = Check::none;
};

// Running sums that pass from one row of bins to the next, one float a bin. They are zero at the
// frame's top.
struct GrainMemory {
  static constexpr int kRows = 5;

  float* first = nullptr;
  ptrdiff_t stride = 0;
};

// Each function below writes `count` values, and may write on to the end of a vector.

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
