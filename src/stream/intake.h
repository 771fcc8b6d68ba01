// Takes the caller's rows into the rings that the filters read. A row is unpacked to floats, has
// its dead and clipped samples replaced and a sensor's noise stabilised, and is mixed into
// components.
#ifndef SUREBAND_SRC_STREAM_INTAKE_H_
#define SUREBAND_SRC_STREAM_INTAKE_H_

#include "src/noise/frame_noise.h"
#include "src/stream/path.h"
#include "src/stream/plan.h"
#include "src/stream/ring.h"

namespace sureband::detail {

class Intake {
 public:
  Intake(const Plan& plan, const FrameNoise* noise, Memory& memory);

  // Of a group's component c, alpha included.
  [[nodiscard]] const Ring<float>& ring(const GroupPlan& group, int c) const {
    return rings_[group.first_component + c];
  }

  void follow_noise();
  void take_rows(const Pass& pass, const Source& source, RowRange rows) const;

 private:
  void take_row(const Pass& pass, const Source& source, const GroupPlan& group, int frame_row,
                const Span& span) const;
  void condition_row(const GroupPlan& group, float* const* rows, int count) const;

  const Plan* plan_;
  const FrameNoise* noise_;
  Ring<float> rings_[SUREBAND_MAX_COMPONENTS];
  float clipped_sigmas_[SUREBAND_MAX_COMPONENTS][2] = {};  // At 0 and at full scale.
};

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_STREAM_INTAKE_H_
