// Adds a plane of bins to the pixels that they cover, with no seam between bins.
#ifndef SUREBAND_SRC_FILTER_ENLARGE_H_
#define SUREBAND_SRC_FILTER_ENLARGE_H_

#include "port/target.h"

namespace sureband::detail {

inline constexpr int kEnlargePiece = 256;

// Each is at the bin of the first pixel, and has one more on either side.
struct EnlargeRows {
  const float* near = nullptr;  // The row of bins that the pixels lie in,
  const float* far = nullptr;   // and the nearer of the two beside it.
  float far_share = 0;
  const float* levels = nullptr;
  float most = 0;  // What is added stays within this times the level, and is 0 at the least.
};

// `count` is at most kEnlargePiece.
void add_enlarged(Target target, const EnlargeRows& rows, int count, float* out);

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_FILTER_ENLARGE_H_
