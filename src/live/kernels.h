// The vector loops of the live preset. Each makes a pair of rows, `bytes` long.
//
// Rows are padded on both sides, and whole vectors are read and written. A row of levels or states
// holds a byte for each quad. A kernel mirrors the ends of what a later one reads across.
#ifndef SUREBAND_SRC_LIVE_KERNELS_H_
#define SUREBAND_SRC_LIVE_KERNELS_H_

#include <cstdint>

#include "port/target.h"
#include "src/live/tables.h"

namespace sureband::detail::live {

// The widest vector, and the padding between rows.
inline constexpr int kVectorBytes = 64;

// The last two rows of a figure for each quad, and the sum of those and the next.
struct Column {
  uint8_t* older;
  uint8_t* newer;
  uint8_t* sum;
};

struct Brighten {
  const uint8_t* brightness[2];
  uint8_t* levels;  // Raised or lowered by the curve.
};

struct Compare {
  const uint8_t* input[2];
  const uint8_t* past[2];
  Column change;  // Twice the mean of input - past.
  Column motion;  // Twice the mean of its size, plus the size of the above.
};

struct Fuse {
  uint8_t* input[2];  // Fused in place.
  const uint8_t* past[2];
  const uint8_t* change;  // Sums over three rows of quads.
  const uint8_t* motion;
  uint8_t* levels;  // Raised by the local rises.
  uint8_t* states;  // Each is a QuadState.
};

struct Blur {
  uint8_t* fused[4];  // From the row above the two guides to the one below.
  uint8_t* scratch[2];
  uint8_t* guide[2];
};

struct Gauge {
  const uint8_t* fused[2];
  const uint8_t* guide[2];
  const uint8_t* levels;
  const uint8_t* states;
  uint8_t* near_radii;  // Of the two range kernels, for each column.
  uint8_t* far_radii;
  Column detail;  // The size of fused - guide, over the noise.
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
  uint8_t* fused[2];  // Becomes the output.
  const uint8_t* upcoming;
};

struct Kernels {
  void (*brighten)(const Tables&, const Brighten&, int bytes);
  void (*compare)(const Compare&, int bytes);
  void (*fuse)(const Tables&, const Fuse&, int bytes);
  void (*blur)(const Blur&, int bytes);
  void (*gauge)(const Tables&, const Gauge&, int bytes);
  void (*smooth_near)(const SmoothNear&, int bytes);
  void (*smooth_far)(const Tables&, const SmoothFar&, int bytes);
};

// For samples of one byte or two.
const Kernels& kernels_for(Target target, int sample_bytes);

}  // namespace sureband::detail::live

#endif  // SUREBAND_SRC_LIVE_KERNELS_H_
