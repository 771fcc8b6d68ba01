// Sensors of high dynamic range compand their output: above a knee, each code stands for many
// times as much light, so the noise in codes drops. A sensor's own noise never falls as the light
// rises, so such a drop marks where its line ends.
#ifndef SUREBAND_SRC_METER_KNEE_H_
#define SUREBAND_SRC_METER_KNEE_H_

#include "src/meter/site.h"
#include "src/noise/model.h"

namespace sureband::detail {

// For a mosaic whose black level is known. Returns a value a little below the first such drop, or
// infinity if there is none, and sets aside the sites that are brighter.
float set_aside_above_knee(const FrameSites& frame);

// Each of a mosaic's components mixes its colours, and so has less noise than the line says once
// the brightest of them is above the knee. This gives the model a curve that falls accordingly.
void fade_toward_knee(NoiseModel& model);

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_METER_KNEE_H_
