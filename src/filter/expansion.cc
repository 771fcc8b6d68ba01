#include "src/filter/expansion.h"

#include <algorithm>
#include <cmath>

namespace sureband::detail {
namespace {

constexpr float kPi = 3.14159265F;

// The spectrum is cut a little sooner than the kernel, since its tail's terms partly cancel.
int terms_needed(float frequency, float depth) {
  const float terms = std::ceil((depth - 0.3F) / (2 * frequency));
  return terms <= kMaxTerms ? static_cast<int>(terms) : 0;
}

// The least-squares fit of the Gaussian's periodic extension. The cosines are orthogonal over a
// period, so the fit is a sampling of the Gaussian's spectrum and no system has to be solved.
Expansion fit(float range, float depth) {
  Expansion expansion;
  expansion.frequency = kPi / (range + depth);
  expansion.terms = terms_needed(expansion.frequency, depth);
  if (expansion.terms == 0) return expansion;
  // Rounding the count up leaves accuracy to spare. Half of it is spent on a longer period, which
  // moves the kernel's next repeat further away.
  const float lowest = (depth - 0.3F) / static_cast<float>(2 * expansion.terms);
  expansion.frequency = (expansion.frequency + lowest) / 2;
  for (int k = 0; k < expansion.terms; ++k) {
    const float frequency = static_cast<float>(2 * k + 1) * expansion.frequency;
    expansion.weights[k] = std::exp(-frequency * frequency / 2);
  }
  return expansion;
}

// The paper's cos(t / sqrt(N))^N. Its binomial weights are built outward from the middle, where
// they are largest, because 2^-N underflows.
Expansion raise_cosine(float range, float depth) {
  constexpr float kLeastPower = 31;  // Lower powers stray over 1% from a Gaussian.
  const float least = std::max(4 * range * range / (kPi * kPi), kLeastPower);
  const float power = 2 * std::ceil((least - 1) / 2) + 1;
  Expansion expansion;
  expansion.frequency = 1 / std::sqrt(power);
  expansion.terms = terms_needed(expansion.frequency, depth);
  float weight = 1;
  for (int k = 0; k < expansion.terms; ++k) {
    expansion.weights[k] = weight;
    const float n = (power + 1) / 2 + static_cast<float>(k);
    weight *= (power - n) / (n + 1);
  }
  return expansion;
}

}  // namespace

float expansion_depth(float sigma_s) {
  constexpr float kErrorOverWindow = 0.08F;
  // Past this sigma_s the bound grows with the window's side and not its area, for the sake of
  // time.
  constexpr float kWide = 6;
  const float window_weight = std::max(2 * kPi * sigma_s * std::min(sigma_s, kWide), 25.0F);
  return std::sqrt(2 * std::log(window_weight / kErrorOverWindow));
}

Expansion expand(Kernel kernel, float range, float depth) {
  Expansion expansion = kernel == Kernel::fitted ? fit(range, depth) : raise_cosine(range, depth);
  float at_zero = 0;
  for (int k = 0; k < expansion.terms; ++k) at_zero += expansion.weights[k];
  for (int k = 0; k < expansion.terms; ++k) expansion.weights[k] /= at_zero;
  return expansion;
}

}  // namespace sureband::detail
