// Smooths readings of the noise from frame to frame, so that the filters do not flicker.
#ifndef SUREBAND_SRC_TRACKER_SMOOTHING_H_
#define SUREBAND_SRC_TRACKER_SMOOTHING_H_

#include "src/noise/model.h"
#include "src/probes/fresh_fit.h"

namespace sureband::detail {

// Whether the noise has changed. Readings of coloured noise swing as the picture moves, and the
// floor of the fine detail hardly does, so that floor is what is watched.
struct Steadiness {
  // Returns whether every component is as it was.
  bool follow(const FreshNoise& measured);

  float usual_floors[SUREBAND_MAX_COMPONENTS] = {};
  int frames[SUREBAND_MAX_COMPONENTS] = {};  // Since each floor last left its usual level.
  float usual_upper = 0;                     // The mean of the luma's upper bound.
  bool may_have_fallen = false;              // The luma's noise, in the latest frame.
};

// FreshNoise::trust, over recent frames.
struct Trust {
  void follow(const FreshNoise& measured, const Steadiness& steadiness);

  float value = 0;
  float level = 0;  // The variance that the probes showed when they earned it.
};

// Each moves its last argument towards a new reading. Small changes are measurement scatter, and
// are damped. Large ones are a change of gain or a cut, and are followed at once. For the last
// `steady_readings` the noise is known not to have changed, so those readings are averaged.
void follow(const NoiseModel& measured, NoiseModel& model, int steady_readings);
void follow(const FreshNoise& measured, const Steadiness& steadiness, FreshNoise& fresh);

// The noise to filter for when the caller gives `sigma`: that sigma, with the measured spectrum's
// shape as far as the rows rule out white noise.
NoiseProfile shape_given(float sigma, const NoiseProfile& measured);

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_TRACKER_SMOOTHING_H_
