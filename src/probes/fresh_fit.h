// Fits a model of the fresh noise, which is new in each frame, to the probes' readings.
//
// Motion can only add to a difference. So noise sets a floor, which depends on the brightness, and
// the probes that count are those that lie on it and show no motion (stillness.h).
#ifndef SUREBAND_SRC_PROBES_FRESH_FIT_H_
#define SUREBAND_SRC_PROBES_FRESH_FIT_H_

#include <optional>

#include "src/noise/model.h"
#include "src/probes/probes.h"

namespace sureband::detail {

// Both are ratios of variances. Two readings of the same noise seldom differ by the first. Texture
// and motion seldom explain the second: from one frame to the next, it means a cut or a step of
// gain.
inline constexpr float kReadingScatter = 1.12F;
inline constexpr float kPlainChange = 1.6F;

// What the frames show beside the model, for each component.
struct FreshTraits {
  // The variance of the fine detail that lasts at the plainest probes, in sample units squared. A
  // fixed pattern can be no stronger.
  float lasting[SUREBAND_MAX_COMPONENTS] = {};
  // How much more the energy scatters from probe to probe than that of white Gaussian noise. A
  // codec leaves some blocks far noisier than others.
  float scatter[SUREBAND_MAX_COMPONENTS] = {1, 1, 1, 1};
  // The change of brightness since the last frame, beyond what noise explains, in sample units.
  float flicker = 0;
  // Fine texture that moves fast changes just as noise does. Unless the camera is seen to be still,
  // the model is only an upper bound.
  bool is_camera_still = false;
};

// False if too few probes count, and then nothing is written. With `sensor_black`, the noise is
// taken as white and its curve as a line above that level.
bool fit_fresh_noise(const Probes& probes, const Geometry& geometry,
                     std::optional<float> sensor_black, NoiseModel& model, FreshTraits& traits);

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_PROBES_FRESH_FIT_H_
