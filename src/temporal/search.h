// Finds where each block of the new frame was in the history.
//
// A block starts from the vectors above it and from the last frame's, never from its neighbours in
// the row, so a row may be split anywhere.
#ifndef SUREBAND_SRC_TEMPORAL_SEARCH_H_
#define SUREBAND_SRC_TEMPORAL_SEARCH_H_

#include <cmath>

#include "port/target.h"
#include "src/temporal/align.h"
#include "src/temporal/settings.h"

namespace sureband::detail {

struct BlockRecord {
  Motion motion{};          // A block that repeats keeps the last vector found.
  float fingerprint = NAN;  // A hash of the samples, which shows when a block repeats.
};

// The records of one row of blocks and its neighbours.
struct RecordRows {
  BlockRecord* found = nullptr;
  const BlockRecord* above = nullptr;  // Null in the top row.
  const BlockRecord* last = nullptr;   // These three are of the last frame.
  const BlockRecord* last_below = nullptr;
  const BlockRecord* last_elsewhere = nullptr;
  int count = 0;
  // The camera's motion as the noise tracker's probes see it, and its change since the last frame.
  Motion camera{};
  Motion jolt{};

  [[nodiscard]] bool repeats(int block) const {
    return found[block].fingerprint == last[block].fingerprint;
  }
  [[nodiscard]] Motion motion(int block) const {
    return repeats(block) ? Motion() : found[block].motion;
  }
};

struct SearchNoise {
  float variance = 0;          // Of the new frame, for each sample.
  float colour = 1;            // How much more this noise misleads a search than white noise would.
  float history_variance = 1;  // As a share of `variance`.
};

// Finds one block's motion and records it. It may also write the block's differences. `turn` counts
// rows of blocks through the video, and varies where the search looks.
void search_block(Target target, const SearchSettings& settings, const BlockRow& row,
                  const RecordRows& records, int block, SearchNoise noise, uint32_t turn,
                  AlignScratch& scratch);

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_TEMPORAL_SEARCH_H_
