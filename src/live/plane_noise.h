// The noise of a frame's components, restated for the planes of the live preset.
#ifndef SUREBAND_SRC_LIVE_PLANE_NOISE_H_
#define SUREBAND_SRC_LIVE_PLANE_NOISE_H_

#include "src/live/shapes.h"
#include "src/noise/frame_noise.h"

namespace sureband::detail::live {

// How far a plane's lanes move when its component moves by one.
float lane_steps_per_unit(const Geometry& geometry, const Shapes& shapes, int plane);

PlaneNoise plane_noise(const FrameNoise& frame, const Geometry& geometry, const Shapes& shapes,
                       int plane);

}  // namespace sureband::detail::live

#endif  // SUREBAND_SRC_LIVE_PLANE_NOISE_H_
