// Takes the caller's rows into the rings that the filters read. A row is unpacked to floats, has
// its holes and its dead and clipped samples replaced and a sensor's noise stabilised, and is mixed
// into components.
#ifndef SUREBAND_SRC_STREAM_INTAKE_H_
#define SUREBAND_SRC_STREAM_INTAKE_H_

#include "src/plan/stage.h"
#include "src/stream/hole_rows.h"
#include "src/stream/path.h"

namespace sureband::detail {

class Intake {
 public:
  Intake(const StageContext& context, const HoleRows& holes)
      : context_(&context), plan_(context.plan), noise_(context.noise), holes_(&holes) {}

  void follow_noise();
  void take_rows(const Source& source, RowRange rows) const;

 private:
  void take_row(const Source& source, const GroupPlan& group, int frame_row,
                const Span& span) const;
  void condition_row(const GroupPlan& group, int y, const Span& span, float* const* rows) const;

  const StageContext* context_;
  const Plan* plan_;
  const FrameNoise* noise_;
  const HoleRows* holes_;
  float zero_reach_ = INFINITY;                            // The `reach` of fill_holes().
  float clipped_sigmas_[SUREBAND_MAX_COMPONENTS][2] = {};  // At 0 and at full scale.
};

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_STREAM_INTAKE_H_
