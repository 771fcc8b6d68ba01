// The single-frame noise meter: a frame's rows go in, and a model of their noise comes out.
//
// It keeps no rows. As they pass, it takes a short record of each of a grid of small sites
// (sampler.h), and the model is fitted to those records (model_fit.h).
#ifndef SUREBAND_SRC_METER_METER_H_
#define SUREBAND_SRC_METER_METER_H_

#include <optional>

#include "src/meter/sampler.h"
#include "src/noise/model.h"

namespace sureband::detail {

class NoiseMeter {
 public:
  NoiseMeter() = default;
  // There is room for `most_down` rows of sites.
  NoiseMeter(const Geometry& geometry, Target target, int most_down, Arena& arena);

  // Starts a frame, on at most that many rows of sites.
  void begin(int most_down);
  // To be given every frame row in order. True if it has added to the luma's records.
  bool take_row(const Source& source, int frame_row);
  [[nodiscard]] SiteList sites(int component) const;
  [[nodiscard]] bool has_three_values() const;

  // Fits the rows so far. It borrows the memory in which rows are gathered, so it may be called
  // only when take_row() has just returned true, or after the last row. `sensor_black` is the black
  // level, if the noise is known to be a sensor's.
  void fit(std::optional<float> sensor_black, NoiseModel& model) const;

 private:
  const Geometry* geometry_ = nullptr;
  Target target_;
  SiteSampler samplers_[kMaxGroups];
};

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_METER_METER_H_
