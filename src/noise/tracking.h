// How a new measurement is reconciled with what was known before.
#ifndef SUREBAND_SRC_NOISE_TRACKING_H_
#define SUREBAND_SRC_NOISE_TRACKING_H_

#include "src/noise/model.h"

namespace sureband::detail {

// For a video: small changes are taken as scatter and damped, so that nothing flickers; large ones
// are a change of gain or a cut, and are followed at once.
void follow(const NoiseModel& measured, NoiseModel& model);

// The noise to filter for when the caller gives `sigma`: that level, with the measured spectrum's
// shape as far as the rows rule out white noise.
NoiseProfile shape_given(float sigma, const NoiseProfile& measured);

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_NOISE_TRACKING_H_
