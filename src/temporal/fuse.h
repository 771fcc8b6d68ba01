// Applies the gains of the bins to the samples, smoothly from the middle of one bin to the next.
#ifndef SUREBAND_SRC_TEMPORAL_FUSE_H_
#define SUREBAND_SRC_TEMPORAL_FUSE_H_

#include "src/temporal/gains.h"

namespace sureband::detail {

// The rows that lie between the middles of two rows of bins. Those outside the frame are null.
struct FuseRows {
  const float* fresh[kBinSize] = {};
  float* history[kBinSize] = {};  // Holds the difference on entry.
  float* fused[kBinSize] = {};    // A second copy, which may replace `fresh`.
};

// Spreads `count` bins from `first` over their columns, and on to the end of a batch. It reads one
// more bin on each side.
void spread_gains(Target target, const GainRow& bins, int first, int count, const GainRow& columns);

// `above` and `below` have been spread from column `left`.
void fuse_rows(Target target, const GainRow& above, const GainRow& below, const FuseRows& rows,
               int left, int count);

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_TEMPORAL_FUSE_H_
