// Joins what one frame says of the noise with what the frames together say.
//
// The probes give a lower and an upper bound. The single frame's reading stands where it lies
// between them, so the frames raise it only as far as they are sure, and always may lower it.
#ifndef SUREBAND_SRC_TRACKER_BOUNDS_H_
#define SUREBAND_SRC_TRACKER_BOUNDS_H_

#include "src/probes/fresh_fit.h"
#include "src/tracker/frame_noise.h"
#include "src/tracker/stated.h"

namespace sureband::detail {

// On entry, `noise` holds the meter's model or the caller's. A level that the caller has stated is
// kept, and takes only its shape and its behaviour over time from the frames.
void bound_by_frames(const FreshNoise& fresh, const StatedNoise& stated, int components,
                     FrameNoise& noise);

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_TRACKER_BOUNDS_H_
