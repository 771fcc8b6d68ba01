// Deriche's second-order recursive Gaussian, scaled so that its centre weight is 1.
#ifndef SUREBAND_SRC_FILTER_DERICHE_H_
#define SUREBAND_SRC_FILTER_DERICHE_H_

#include <cmath>

namespace sureband::detail {

struct Deriche {
  explicit Deriche(float sigma_s) : sigma(sigma_s) {
    const float damping = std::exp(-kDecay / sigma);
    feedback1 = 2 * damping * std::cos(kFrequency / sigma);
    feedback2 = -damping * damping;
    neighbour = response(1);
  }

  // The impulse response, in closed form.
  [[nodiscard]] float response(int offset) const {
    const float x = std::abs(static_cast<float>(offset)) / sigma;
    return (std::cos(kFrequency * x) + kSineShare * std::sin(kFrequency * x)) *
           std::exp(-kDecay * x);
  }

  // From R. Deriche, "Recursively implementing the Gaussian and its derivatives" (1993).
  static constexpr float kDecay = 1.26F;
  static constexpr float kFrequency = 0.8448F;
  static constexpr float kSineShare = 1.942F / 0.9629F;

  float sigma;
  float feedback1 = 0;
  float feedback2 = 0;
  float neighbour = 0;
};

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_FILTER_DERICHE_H_
