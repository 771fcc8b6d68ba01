// The noise as the caller states it.
#ifndef SUREBAND_SRC_TRACKER_STATED_H_
#define SUREBAND_SRC_TRACKER_STATED_H_

#include "src/noise/model.h"
#include "src/pixel/geometry.h"

namespace sureband::detail {

// A copy that does not point into the caller's memory.
class StatedNoise {
 public:
  explicit StatedNoise(const Noise& noise);

  [[nodiscard]] NoiseKind kind() const { return noise_.kind; }
  [[nodiscard]] float black_level() const { return noise_.black_level; }
  [[nodiscard]] bool is_estimated() const {
    return kind() == NoiseKind::estimated || kind() == NoiseKind::sensor_estimated;
  }
  // It is given, as none.
  [[nodiscard]] bool is_absent() const;

  [[nodiscard]] bool has_shading() const { return has_shading_; }
  [[nodiscard]] float sigma(int component) const;

  // Of noise that is given.
  void write_model(const Geometry& geometry, NoiseModel& model) const;

 private:
  void write_shading(const Geometry& geometry, NoiseModel& model) const;

  Noise noise_;
  bool has_shading_;
  float gains_[kFieldNodes][kFieldNodes] = {};
};

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_TRACKER_STATED_H_
