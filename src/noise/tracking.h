// How a new measurement is reconciled with what was known before.
#ifndef SUREBAND_SRC_NOISE_TRACKING_H_
#define SUREBAND_SRC_NOISE_TRACKING_H_

#include "src/noise/profile.h"

namespace sureband::detail {

// For a video: small changes are taken as scatter and damped, so that nothing flickers; large ones
// are a change of gain or a cut, and are followed at once.
NoiseProfile follow(const NoiseProfile& earlier, const NoiseProfile& measured);
SensorModel follow(const SensorModel& earlier, const SensorModel& measured);

// The noise to filter for when the caller gives `sigma` and `blocks` blocks have been measured.
// If they hold clearly less noise, sigma is lowered, to no less than 0.6 of itself, and any
// correlation that they show is taken into account.
NoiseProfile guard_given(float sigma, const NoiseProfile& measured, int blocks);

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_NOISE_TRACKING_H_
