// Moves a block of the history to where it is now, and subtracts it from the new frame.
#ifndef SUREBAND_SRC_TEMPORAL_ALIGN_H_
#define SUREBAND_SRC_TEMPORAL_ALIGN_H_

#include "port/target.h"
#include "src/temporal/block_row.h"

namespace sureband::detail {

struct AlignScratch {
  alignas(64) float shifted[kMotionBlock + kMostTaps - 1][kMotionBlock];
  EdgeCopy edge;
};

// `motion` is the first component's, and `taps` is 4, 6 or 8. Rows are written in pairs.
void subtract_aligned(Target target, int taps, const BlockRow& row, int block, Motion motion,
                      AlignScratch& scratch);

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_TEMPORAL_ALIGN_H_
