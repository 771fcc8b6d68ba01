// Smooths readings of the noise from frame to frame, so that the filters do not flicker.
#ifndef SUREBAND_SRC_TRACKER_SMOOTHING_H_
#define SUREBAND_SRC_TRACKER_SMOOTHING_H_

#include "src/probes/fresh_fit.h"

namespace sureband::detail {

// Each moves its second argument towards a new reading. Small changes are measurement scatter, and
// are damped. Large ones are a change of gain or a cut, and are followed at once. For the last
// `steady_readings` the noise is known not to have changed, so those readings are averaged.
void follow(const NoiseModel& measured, NoiseModel& model, int steady_readings = 0);
void follow(float measured_sigma, float& sigma);
void follow(const FreshTraits& measured, FreshTraits& traits);

// The noise to filter for when the caller gives `sigma`: that sigma, with the measured spectrum's
// shape as far as the rows rule out white noise.
NoiseProfile shape_given(float sigma, const NoiseProfile& measured);

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_TRACKER_SMOOTHING_H_
