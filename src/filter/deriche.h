// The coefficients of Deriche's second-order recursive Gaussian, scaled to a centre weight of 1.
//
// Deriche adds a forward filter to a backward one. Here the same response is factored into a
// cascade, which takes one multiply-add fewer and half the loads and stores:
//   f[n] = x[n] + feedback1 f[n - 1] + feedback2 f[n - 2]
//   b[n] = f[n] + feedback1 b[n + 1] + feedback2 b[n + 2]
//   blur[n] = gain (b[n - 1] + middle b[n] + b[n + 1])
#ifndef SUREBAND_SRC_FILTER_DERICHE_H_
#define SUREBAND_SRC_FILTER_DERICHE_H_

#include <algorithm>
#include <cmath>

namespace sureband::detail {

struct Deriche {
  explicit Deriche(float sigma_s) : sigma(sigma_s) {
    const float damping = std::exp(-kDecay / sigma);
    feedback1 = 2 * damping * std::cos(kFrequency / sigma);
    feedback2 = -damping * damping;
    const float neighbour = response(1);
    // It crosses zero at some sigmas below 1, where `middle` carries the response.
    const float sides = neighbour * (1 - feedback2) - feedback1;
    gain = std::copysign(std::max(std::abs(sides), 1e-6F), sides);
    // From the response to a constant, since for a large sigma `middle` is very close to -2.
    const float leak = 1 - feedback1 - feedback2;
    middle = leak * (leak + 2 * (neighbour + feedback2)) / gain - 2;

    // With no more input, f decays freely and b is a fixed mix of its last two values. See
    // B. Triggs and M. Sdika, "Boundary conditions for Young-van Vliet recursive filtering" (2006).
    to_last[0] = (1 - feedback2) / ((1 + feedback2) * leak * (1 + feedback1 - feedback2));
    to_last[1] = to_last[0] * feedback1 * feedback2 / (1 - feedback2);
    to_beyond[0] = to_last[0] * feedback1 + to_last[1];
    to_beyond[1] = to_last[0] * feedback2;
    to_within[0] = to_last[0] * feedback1 + to_beyond[0] * feedback2;
    to_within[1] = to_last[1] * feedback1 + to_beyond[1] * feedback2 + 1;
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
  float middle = 0;
  float gain = 0;
  // Where the input ends at n: the shares of f[n] and f[n - 1] in b[n - 1], b[n] and b[n + 1].
  float to_within[2] = {};
  float to_last[2] = {};
  float to_beyond[2] = {};
};

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_FILTER_DERICHE_H_
