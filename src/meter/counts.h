// Frames whose samples are counts of a few photons, with nothing added to them.
#ifndef SUREBAND_SRC_METER_COUNTS_H_
#define SUREBAND_SRC_METER_COUNTS_H_

#include "src/meter/site.h"
#include "src/noise/model.h"

namespace sureband::detail {

// If the luma's sites hold such counts, says so in the model and fits its curve to the filters'
// needs.
void allow_for_counts(const SiteList& sites, NoiseModel& model);

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_METER_COUNTS_H_
