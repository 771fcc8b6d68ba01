// Each preset is a table of candidates, and the way that their weights are pooled.
#ifndef SUREBAND_SRC_STREAM_PRESETS_H_
#define SUREBAND_SRC_STREAM_PRESETS_H_

#include "src/filter/candidate.h"
#include "src/filter/polish.h"
#include "src/sure/weight_field.h"

namespace sureband::detail {

struct Recipe {
  TileShape tile{};  // Its rows are the band: what is filtered in one step.
  FieldSettings field{};
  PolishSettings polish{};
  int count = 0;
  Candidate candidates[kMaxCandidates] = {};
};

// Null for a preset that this build leaves out. The paper's settings come from the config, so its
// table holds none and its tile is only a default.
const Recipe* recipe_for(Preset preset, Filter filter);

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_STREAM_PRESETS_H_
