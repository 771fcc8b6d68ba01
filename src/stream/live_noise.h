// The noise of a frame's components, restated for the planes of the live preset.
#ifndef SUREBAND_SRC_STREAM_LIVE_NOISE_H_
#define SUREBAND_SRC_STREAM_LIVE_NOISE_H_

#include "src/live/shapes.h"
#include "src/noise/frame_noise.h"

namespace sureband::detail {

// How far a plane's lanes move when its component moves by one.
float lane_steps_per_unit(const Geometry& geometry, const live::Shapes& shapes, int plane);

live::PlaneNoise plane_noise(const FrameNoise& control, const Geometry& geometry,
                             const live::Shapes& shapes, int plane);

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_STREAM_LIVE_NOISE_H_
