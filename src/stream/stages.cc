#include "src/stream/stages.h"

#include "src/base/features.h"

namespace sureband::detail {

extern const StageKind kLevelStage;      // src/stages/level_stage.cc
extern const StageKind kTemporalStage;   // src/stages/temporal_stage.cc
extern const StageKind kCandidateStage;  // src/stages/candidate_stage.cc
extern const StageKind kCoarseStage;     // src/stages/coarse_stage.cc

// The order matters. A stage that changes the rows to be filtered goes before the candidate stage,
// and one that changes the result in finish_piece() goes after it.
const StageKind* const kStages[kMostStages + 1] = {
    &kLevelStage,
#if SUREBAND_WITH_MOTION
    &kTemporalStage,
#endif
    &kCandidateStage,
    &kCoarseStage,
};

}  // namespace sureband::detail
