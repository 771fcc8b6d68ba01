// The temporal stages. `align` finds each block's motion and subtracts the history from it, a row
// of blocks to a round of the parts. `fuse` follows, once the evidence around a row is in, and puts
// the fused rows and their levels in place of those that came.
#ifndef SUREBAND_SRC_STREAM_TEMPORAL_H_
#define SUREBAND_SRC_STREAM_TEMPORAL_H_

#include "src/stream/fusion.h"
#include "src/stream/leveller.h"
#include "src/temporal/motion_field.h"

namespace sureband::detail {

class Temporal {
 public:
  Temporal(const Plan& plan, const FrameNoise* noise, const Intake& intake,
           const Leveller& leveller, Memory& memory);

  // A component's rows as they came, kept for a strength below 1.
  [[nodiscard]] const Ring<float>& unfused(int component) const {
    return components_[component].unfused();
  }

  void forget();
  void begin_pass(const Pass& pass);
  void follow_noise();
  // One row of blocks, once the part has its levels.
  void align(int index, int part) const;
  void fuse(int step, int part) const;
  void end_frame(const Pass& pass);

 private:
  void restabilise(int part) const;

  const Plan* plan_;
  const FrameNoise* noise_;
  Fusion* components_;
  MotionField motion_;
  PerPart<FusionScratch> scratch_;
  PerPart<AlignJob> jobs_;  // One for each component.

  bool holds_frame_[SUREBAND_MAX_COMPONENTS] = {};  // Each component's history.
  // The transform that the history was made under.
  std::optional<Stabiliser> stabiliser_;
};

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_STREAM_TEMPORAL_H_
