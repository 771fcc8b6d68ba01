// Samples of a difference between frames, for the meter.
#ifndef SUREBAND_SRC_TEMPORAL_DIFFERENCE_SITES_H_
#define SUREBAND_SRC_TEMPORAL_DIFFERENCE_SITES_H_

#include "src/temporal/block_row.h"
#include "src/temporal/evidence.h"

namespace sureband::detail {

// Detail within 2x2 samples, between the quarters of a bin, and between bins.
enum DetailBand { kFine, kMiddle, kCoarse, kDetailBands };

inline constexpr int kSitesInStrip = 4;

// The rows of a block, by a quarter of a strip. Energies are for each coefficient, over the
// variance that the level there stands for.
struct DifferenceSite {
  float change[kDetailBands] = {};  // Of the difference, less the history's share.
  float fresh = 0;                  // Of the new frame's fine and middle detail,
  float lasting = 0;                // and of what the history has too.
  bool has_moved = false;
  bool is_sound = false;    // Otherwise it has no noise or no past.
  bool is_suspect = false;  // Most of its strip has failed to match.
};

// What is added up for each column of bins on the way.
enum Total { kFineChange, kMiddleChange, kCoarseChange, kFresh, kFreshByChange, kTotals };

// For a whole strip from column `left`, in a whole row of blocks whose evidence is in.
void measure_sites(Target target, float sigma, const BlockRow& row, const EvidenceRow* evidence,
                   const float* const* levels, int left, DifferenceSite* sites);

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_TEMPORAL_DIFFERENCE_SITES_H_
