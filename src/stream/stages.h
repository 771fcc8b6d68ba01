// The list of the float presets' stages.
#ifndef SUREBAND_SRC_STREAM_STAGES_H_
#define SUREBAND_SRC_STREAM_STAGES_H_

#include "src/plan/stage.h"

namespace sureband::detail {

// All the stages, in the order in which they run. The list ends at the first null.
extern const StageKind* const kStages[kMostStages + 1];

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_STREAM_STAGES_H_
