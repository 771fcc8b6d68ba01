// Restates the tracker's description of a frame's noise in the units and the colour basis of the
// live preset's planes, ready for make_tables().
#ifndef SUREBAND_SRC_LIVE_PLANE_NOISE_H_
#define SUREBAND_SRC_LIVE_PLANE_NOISE_H_

#include "src/live/shapes.h"
#include "src/tracker/frame_noise.h"

namespace sureband::detail::live {

// How far a plane's lanes move when its component moves by one.
float lane_steps_per_unit(const Geometry& geometry, const Shapes& shapes, int plane);

PlaneNoise plane_noise(const FrameNoise& frame, const Geometry& geometry, const Shapes& shapes,
                       int plane);

}  // namespace sureband::detail::live

#endif  // SUREBAND_SRC_LIVE_PLANE_NOISE_H_
