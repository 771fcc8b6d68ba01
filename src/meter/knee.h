// Sensors of high dynamic range compand their output: above a knee, each code stands for many
// times as much light, so the noise in codes drops. These find how far up a mosaic's noise can be
// believed. Its black level must be known.
#ifndef SUREBAND_SRC_METER_KNEE_H_
#define SUREBAND_SRC_METER_KNEE_H_

#include "src/meter/site.h"
#include "src/noise/model.h"

namespace sureband::detail {

// A sensor's own noise never falls as the light rises, so such a drop marks a knee. Returns a value
// a little below the first one, or infinity if there is none, and sets aside the brighter sites.
float set_aside_above_knee(const FrameSites& frame);

// Texture can hide a knee, and so can rows that are still to come. Highlights in which no site
// shows the expected noise are in doubt, if their detail is faint for its light or the frame is
// unfinished. Returns the value where they begin, or else infinity. Their detail hides the noise
// too, so little is lost by leaving it in. `variances` is what is expected of each site's greens.
float find_unconfirmed_highlights(const FrameSites& frame, const float* variances);

// Each of a mosaic's components mixes its colours, and so has less noise than the line says once
// the brightest of them is above the knee. This gives the model a curve that falls accordingly.
void fade_toward_knee(NoiseModel& model);

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_METER_KNEE_H_
