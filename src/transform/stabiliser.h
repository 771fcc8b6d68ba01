// The generalised Anscombe transform, which gives sensor noise a variance of 1, and its inverse.
//
// With x the value above black and C = 3/8 shot^2 + read, it is written 2x / (sqrt(shot x + C) +
// sqrt(C)), which stays exact as shot goes to 0. Far below black it continues as a straight line,
// so no sample is clamped.
#ifndef SUREBAND_SRC_TRANSFORM_STABILISER_H_
#define SUREBAND_SRC_TRANSFORM_STABILISER_H_

#include "port/target.h"
#include "src/noise/profile.h"

namespace sureband::detail {

struct Stabiliser {
  static constexpr int kBiasTerms = 5;

  Stabiliser() = default;
  // The model must have some noise in it.
  explicit Stabiliser(const SensorModel& model);

  // sqrt(C), in sample units.
  static float root_of(const SensorModel& model);

  void forward(Target target, float* row, int count) const;

  // The mean of a square root lies below the root of the mean, so filtered rows would come back too
  // dark. That bias is undone as far as noise was averaged away: by `filtered` at each pixel (see
  // mark_filtered()), up to `most`.
  void inverse(Target target, float* row, const float* filtered, float most, int count) const;

  float black = 0;
  float shot = 0;
  float root = 1;  // sqrt(C)
  float knee = 0;  // The value above black, and the transform of it, where the line takes over.
  float stabilised_knee = 0;
  // The bias in sample units, as a polynomial in sqrt(C / (shot x + C)) in Newton's form.
  float bias_nodes[kBiasTerms] = {};
  float bias_terms[kBiasTerms] = {};
};

// Raises `filtered` from 0 to 1 or more at each pixel that a filter has changed, and so tells those
// from pixels that had no noise, as in a saturated area. `sigma` is the noise's in the input row.
void mark_filtered(Target target, const float* input, const float* output, float sigma, int count,
                   float* filtered);

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_TRANSFORM_STABILISER_H_
