// All that is known of a frame's noise. For each component,
//   variance = spectrum(frequency) x curve(brightness of the luma) x field(place).
// White noise and a given sigma are special cases. A sensor's curve is a line, which stabilising
// takes out.
#ifndef SUREBAND_SRC_NOISE_MODEL_H_
#define SUREBAND_SRC_NOISE_MODEL_H_

#include "src/noise/profile.h"
#include "src/noise/unevenness.h"
#include "sureband/common.h"

namespace sureband::detail {

struct NoiseModel {
  // Each sigma is the root mean square over the parts of the frame that have noise.
  NoiseProfile profiles[SUREBAND_MAX_COMPONENTS];
  // How far the meter expects the log of each sigma to be off, beyond its usual scatter. The
  // sigmas already allow for it.
  float doubt[SUREBAND_MAX_COMPONENTS] = {};
  SensorModel sensor;
  Unevenness unevenness;
};

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_NOISE_MODEL_H_
