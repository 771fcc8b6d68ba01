// Brings the coarse scale's result back to full size. It has one value for each bin, a square of
// 4x4 pixels, and is interpolated bilinearly so that no seam shows between bins.
#ifndef SUREBAND_SRC_FILTER_ENLARGE_H_
#define SUREBAND_SRC_FILTER_ENLARGE_H_

#include "port/target.h"

namespace sureband::detail {

// The most pixels that one call takes.
inline constexpr int kEnlargePiece = 256;

// Each is at the bin of the first pixel, and has one more on either side.
struct EnlargeRows {
  const float* near = nullptr;  // The row of bins that the pixels lie in,
  const float* far = nullptr;   // and one beside it.
  float far_share = 0;          // Below 0 it extrapolates.
};

// Adds the bins to `out`. Each is first held within `most` times its noise level, and to 0 where
// that level is the least that there can be.
void add_enlarged(Target target, const EnlargeRows& rows, const float* levels, float most,
                  int count, float* out);

// Moves each pixel by e * max(1 - (e / tolerance)^2, 0)^2, where e is the bins less the pixel. None
// moves by more than 0.29 of its bin's tolerance, and one beyond that tolerance does not move.
void draw_toward_bins(Target target, const EnlargeRows& rows, const float* inverse_tolerance,
                      int count, float* out);

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_FILTER_ENLARGE_H_
