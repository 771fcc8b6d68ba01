// Fits the line of a sensor's variance against brightness, shot x (brightness - black) + read, to
// readings of the meter's sites or of the probes.
#ifndef SUREBAND_SRC_NOISE_SENSOR_FIT_H_
#define SUREBAND_SRC_NOISE_SENSOR_FIT_H_

#include <cmath>

#include "src/noise/profile.h"

namespace sureband::detail {

// Least squares in relative error. Each round weighs the readings by the line of the round before.
class SensorFit {
 public:
  static constexpr int kRounds = 5;

  // `variance` is a first guess, for every level.
  SensorFit(float black, float variance) : model_{0, variance, black, 0}, unit_(variance) {}

  // `weight` is the inverse variance of the reading's log.
  void add(float brightness, float variance, float weight);
  void end_round();

  // It is above 0 even where the line is not.
  [[nodiscard]] float variance_at(float brightness) const;
  // Over the variance at the typical level.
  [[nodiscard]] float relative_variance(float brightness) const;
  // The line of the same shape that has this variance at the typical level.
  [[nodiscard]] SensorModel scaled_to(float variance) const;

 private:
  // Running means of level (x) and variance (y), in units of the first guess, and sums about those
  // means. Floats then serve, and a single-precision FPU emulates nothing.
  struct Sums {
    float w = 0, x = 0, y = 0, xx = 0, xy = 0, count = 0, levels = 0;
    float least_x = INFINITY, most_x = -INFINITY;
  };

  SensorModel model_;
  float unit_;
  int round_ = 0;
  Sums sums_;
};

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_NOISE_SENSOR_FIT_H_
