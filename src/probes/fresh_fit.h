// Turns the probes' readings of one frame into what they show of the fresh noise, which is the
// noise that is new in each frame. Variances are in sample units squared.
#ifndef SUREBAND_SRC_PROBES_FRESH_FIT_H_
#define SUREBAND_SRC_PROBES_FRESH_FIT_H_

#include <optional>

#include "src/probes/level_map.h"

namespace sureband::detail {

struct FreshComponent {
  // The noise lies between these (comparison.h). `lower` is 0 where the frames cannot give one.
  Bands lower;
  Bands upper;
  float detail_floor = 0;  // As Probes gives it.
  // The variance of the fine detail that stays in its place at the plainest probes. A fixed pattern
  // can be no stronger.
  float lasting = 0;
  // How much more than the rest some probes have changed, of those that are locked and at rest. A
  // codec copies most blocks from frame to frame, noise and all, and shows that noise where it
  // renews one.
  float renewed = 0;
  float last_renewed = 0;  // Once readings are smoothed, the last frame's own.
  // How much more the energy scatters from probe to probe than that of white Gaussian noise. A
  // codec leaves some blocks far noisier than others.
  float scatter = 1;
  bool is_measured = false;
};

struct FreshNoise {
  FreshComponent components[SUREBAND_MAX_COMPONENTS];
  Unevenness unevenness;
  // If a sensor's line was asked for, it takes the place of the curve. Its variance is 1 at the
  // typical level.
  SensorModel line;
  // The change of brightness since the last frame, beyond what noise explains, in sample units.
  float flicker = 0;
  float fade = 0;  // The size of a step in brightness that most of the frame has just made.
  // From 0 to 1. Texture that has not been found again changes just as noise does, so `lower` may
  // raise a level only as far as the probes have locked on to the picture.
  float trust = 0;
  // False if much of the picture has not changed at all, as on a screen or in a codec's skipped
  // blocks. What the rest shows then says nothing of the frame as a whole.
  bool covers_frame = false;
  bool is_cut = false;  // As Probes gives it.
};

struct FreshRequest {
  std::optional<float> sensor_black;  // If a sensor's line is wanted, its black level.
  float knee = INFINITY;              // As in NoiseModel. Brighter probes are left out.
};

// `map` is only room to work in.
void fit_fresh_noise(const Probes& probes, const Geometry& geometry, const FreshRequest& request,
                     LevelMap& map, FreshNoise& fresh);

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_PROBES_FRESH_FIT_H_
