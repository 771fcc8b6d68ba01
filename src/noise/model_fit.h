// From the records of a frame's sites to a model of its noise.
//
// 1. A network says how much of each site's energy is noise, judging by its traits alone.
// 2. A curve and a field are fitted to those readings, and a network says how far to trust them.
// 3. With the sites evened out by those, each component's spectrum is measured and corrected.
#ifndef SUREBAND_SRC_NOISE_MODEL_FIT_H_
#define SUREBAND_SRC_NOISE_MODEL_FIT_H_

#include "src/noise/model.h"
#include "src/noise/network.h"
#include "src/noise/site.h"
#include "src/pixel/geometry.h"

namespace sureband::detail {

struct Survey {
  Family family = Family::gray;
  int component_count = 0;
  SiteList components[SUREBAND_MAX_COMPONENTS];
  bool covers_frame = true;  // Otherwise no field is fitted.
  bool is_sensor = false;    // The noise is white, and its curve a line above `black`.
  float black = 0;
};

// `scratch` holds kBlockRowFloats for each component of the luma's group.
void fit_noise_model(Target target, const MeterNetworks& networks, const Survey& survey,
                     float* scratch, NoiseModel& model);

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_NOISE_MODEL_FIT_H_
