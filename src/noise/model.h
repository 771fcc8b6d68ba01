// All that is known of a frame's noise. For each component,
//   variance = spectrum(frequency) x curve(brightness of the luma) x field(place).
// White noise and a given sigma are special cases. A sensor's curve is a line, which stabilising
// takes out.
#ifndef SUREBAND_SRC_NOISE_MODEL_H_
#define SUREBAND_SRC_NOISE_MODEL_H_

#include <cmath>

#include "src/noise/profile.h"
#include "src/noise/unevenness.h"
#include "sureband/common.h"

namespace sureband::detail {

struct NoiseModel {
  [[nodiscard]] bool is_companded() const { return knee < INFINITY; }
  // For integer samples: whether photons are so few that rounding the output would lose light.
  [[nodiscard]] bool has_coarse_counts() const {
    return few_photons > 0.5F && profiles[0].sigma < 4;
  }

  // Each sigma is the root mean square over the parts of the frame that have noise.
  NoiseProfile profiles[SUREBAND_MAX_COMPONENTS];
  // From 0 to 1: how sure the meter is that the noise of an RGB frame went through a tone curve.
  float tone_curve = 0;
  // Likewise, how sure it is that the frame has only a few photons a pixel. Samples then repeat
  // wherever no photon came, which is neither clipping nor a sign of a clean picture.
  float few_photons = 0;
  // In companded data, the sample value above which the variance stops growing linearly.
  float knee = INFINITY;
  // A mosaic's samples above this are left as they are: they lie above a knee, or may do.
  float highest_filtered = INFINITY;
  SensorModel sensor;
  Unevenness unevenness;
};

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_NOISE_MODEL_H_
