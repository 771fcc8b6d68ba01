// The vector loops of the live preset, and the rows that each reads and writes. One call makes a
// pair of rows, `bytes` long, which is one row of quads (squares of 2x2 samples).
//
// Rows are padded on both sides, because whole vectors are read and written. A row of log_sigmas or
// states holds a byte for each quad. Where a later kernel reads past the ends of a row, the kernel
// that makes the row mirrors it into the padding.
#ifndef SUREBAND_SRC_LIVE_KERNELS_H_
#define SUREBAND_SRC_LIVE_KERNELS_H_

#include <array>
#include <cstdint>

#include "port/target.h"
#include "src/base/features.h"
#include "src/live/tables.h"

namespace sureband::detail::live {

// The widest vector, and the padding between rows.
inline constexpr int kVectorBytes = 64;

// Sums a measure over three rows of quads. A kernel adds its new row to the two before it, writes
// the total to `sum`, and stores the new row in place of `older`.
struct ColumnSums {
  uint8_t* older;
  uint8_t* newer;
  uint8_t* sum;
};

struct ApplyCurve {
  const uint8_t* brightness[2];
  uint8_t* log_sigmas;  // Raised or lowered by the curve of noise against brightness.
};

struct Compare {
  const uint8_t* input[2];
  const uint8_t* past[2];
  ColumnSums change;  // Twice the mean of input - past.
  ColumnSums motion;  // Twice the mean of |input - past|, plus |change|.
};

struct Fuse {
  uint8_t* input[2];  // Fused in place.
  const uint8_t* past[2];
  const uint8_t* change;  // Sums over three rows of quads.
  const uint8_t* motion;
  const uint8_t* own_motion;  // Of this row of quads alone.
  uint8_t* log_sigmas;        // Each is raised by its quad's local rise; see QuadState.
  uint8_t* states;            // Each is a QuadState.
};

struct Blur {
  uint8_t* fused[4];  // From the row above the two rows of `guide` to the one below them.
  uint8_t* scratch[2];
  uint8_t* guide[2];
};

struct MeasureDetail {
  const uint8_t* fused[2];
  const uint8_t* guide[2];
  const uint8_t* log_sigmas;
  const uint8_t* states;
  uint8_t* near_radii;  // Of the two range kernels, for each column.
  uint8_t* far_radii;
  ColumnSums detail;  // |fused - guide|, divided by the noise.
};

struct SmoothNear {
  const uint8_t* fused[4];  // From the row above the pair to the one below.
  const uint8_t* guide[4];
  const uint8_t* radii;
  uint8_t* near[2];
  const uint8_t* upcoming;  // Two rows' worth of memory to fetch meanwhile.
};

struct SmoothFar {
  const uint8_t* near[6];  // From two rows above the pair to two below.
  const uint8_t* radii;
  const uint8_t* detail;
  uint8_t* fused[2];  // Overwritten with the output.
  const uint8_t* upcoming;
};

struct SumBins {
  const uint8_t* fused[6];  // The pair of rows, and the two pairs below it.
  // Sums over the two rows of quads above the pair, and the two below: 4 times a column's mean.
  ColumnSums above;
  uint8_t* below;
};

struct SmoothCoarse {
  const uint8_t* above;  // The sums that SumBins made.
  const uint8_t* below;
  const uint8_t* far_radii;
  uint8_t* output[2];  // Corrected in place.
};

inline constexpr int kRunColumns = 32;  // The width of a motion block is a multiple of this.
inline constexpr int kMostBandRows = 16;

// A block of the input and one of the history. Unlike other rows, these are read without padding.
struct BlockPair {
  const uint8_t* const* input;
  const uint8_t* const* past;
  int input_left;
  int past_left;
  int columns;
  int rows;  // Even, and at most kMostBandRows.
};
// A block's differences from the history one sample further left, right, up and down.
using Around = std::array<uint32_t, 4>;

// A pair of rows of a block, to be read up to half a sample away. The history's rows have no
// padding, and one sample beyond each end of the block is read.
struct Interpolate {
  const uint8_t* past[4];  // From the row above the pair to the one below.
  uint8_t* moved[2];
  int past_offset;  // Where the block starts in those rows, in bytes.
  int moved_offset;
  int quarters_x;
  int quarters_y;
};

struct MotionKernels {
  uint32_t (*difference)(const BlockPair&);
  Around (*differences_around)(const BlockPair&);
  void (*interpolate)(const Interpolate&, int bytes);
};

struct Kernels {
  void (*apply_curve)(const Tables&, const ApplyCurve&, int bytes);
  void (*compare)(const Compare&, int bytes);
  void (*fuse)(const Tables&, const Fuse&, int bytes);
  void (*blur)(const Blur&, int bytes);
  void (*measure_detail)(const Tables&, const MeasureDetail&, int bytes);
  void (*smooth_near)(const SmoothNear&, int bytes);
  void (*smooth_far)(const Tables&, const SmoothFar&, int bytes);
  // The rest are null in a build that leaves their feature out.
  void (*sum_bins)(const SumBins&, int bytes) = nullptr;
  void (*smooth_coarse)(const Tables&, const SmoothCoarse&, int bytes) = nullptr;
  MotionKernels motion[2] = {};  // For a history of bytes, and of words.
};

// For samples of one byte or two.
const Kernels& kernels_for(Target target, int sample_bytes);

}  // namespace sureband::detail::live

#endif  // SUREBAND_SRC_LIVE_KERNELS_H_
