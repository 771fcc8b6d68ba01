// Tells the probes that change by noise alone from those where something moves, and a still camera
// from a moving one.
#ifndef SUREBAND_SRC_PROBES_STILLNESS_H_
#define SUREBAND_SRC_PROBES_STILLNESS_H_

#include "src/probes/probe_set.h"

namespace sureband::detail {

class Stillness {
 public:
  explicit Stillness(const Probes& probes);

  // The probes that change, and show no sign of motion.
  [[nodiscard]] const ProbeSet& still_probes() const { return still_; }
  // Of the probes that change at all, the share that nothing is seen to travel through.
  [[nodiscard]] float calm_share() const { return calm_share_; }

  // Whether the `counted` probes hold noise, and not texture that moves. The noise that was fitted
  // to them is `profile`, with its variance multiplied by `factors[probe]`.
  [[nodiscard]] bool is_camera_still(const ProbeSet& counted, const NoiseProfile& profile,
                                     const float* factors) const;

 private:
  [[nodiscard]] float change(int probe) const { return probes_.reading(0, probe).change; }
  [[nodiscard]] float wander(int probe) const;
  [[nodiscard]] bool is_anchored(int probe) const;

  const Probes& probes_;
  ProbeSet still_;
  float calm_share_ = 0;
  float shared_wander_ = 0;  // Flicker, or a change of exposure.
  bool is_shaken_ = false;   // Most of the picture shifts to and fro.
};

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_PROBES_STILLNESS_H_
