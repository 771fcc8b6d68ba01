#include "src/noise/profile.h"

#include <algorithm>
#include <cmath>

namespace sureband::detail {
namespace {

// Interpolates the standard deviation and not the variance, which suits a steep spectrum better.
float spectrum_at(const float (&spectrum)[kSpectrumKnots], float frequency) {
  int above = 1;
  while (above < kSpectrumKnots - 1 && kKnotFrequencies[above] < frequency) ++above;
  const float share = std::clamp((frequency - kKnotFrequencies[above - 1]) /
                                     (kKnotFrequencies[above] - kKnotFrequencies[above - 1]),
                                 0.0F, 1.0F);
  const float deviation =
      (1 - share) * std::sqrt(spectrum[above - 1]) + share * std::sqrt(spectrum[above]);
  return deviation * deviation;
}

float radius_of(int u, int v) { return std::sqrt(static_cast<float>(u * u + v * v)); }

// Integrals over the spectrum are taken at the middles of this many steps along each axis.
constexpr int kSteps = 12;
constexpr float kPi = 3.14159265F;

float step_middle(int step) { return (static_cast<float>(step) + 0.5F) / kSteps; }

// Calls visit(u, v, variance) for each pair of steps with v <= u; the spectrum is symmetric.
template <typename Visit>
void for_each_frequency(const float (&spectrum)[kSpectrumKnots], const Visit& visit) {
  for (int u = 0; u < kSteps; ++u) {
    for (int v = 0; v <= u; ++v) {
      const float radius =
          std::sqrt(step_middle(u) * step_middle(u) + step_middle(v) * step_middle(v));
      visit(
          u, v,
          spectrum_at(spectrum, kBlockSize * radius) * (u == v ? 1.0F : 2.0F) / (kSteps * kSteps));
    }
  }
}

// The part of a sample's variance that lies in the lowest `count` frequencies each way. The knots
// are variances of a block's coefficients, and only the sum of those is exact: an integral gives
// the block's mean a quarter of its weight, and so loses much of a steep spectrum.
float variance_below(const float (&spectrum)[kSpectrumKnots], int count) {
  float sum = 0;
  for (int u = 0; u < count; ++u) {
    for (int v = 0; v <= u; ++v)
      sum += spectrum_at(spectrum, radius_of(u, v)) * (u == v ? 1.0F : 2.0F);
  }
  return sum / (kBlockSize * kBlockSize);
}

}  // namespace

bool NoiseProfile::is_white() const {
  return std::all_of(spectrum, spectrum + kSpectrumKnots, [](float value) { return value == 1; });
}

NoiseProfile NoiseProfile::from_spectrum(const float (&variance)[kSpectrumKnots]) {
  NoiseProfile profile{std::sqrt(variance[0])};
  if (std::all_of(variance, variance + kSpectrumKnots,
                  [&](float value) { return value == variance[0]; }))
    return profile;
  // The covariance at a lag is the cosine transform of the spectrum (Wiener and Khinchin).
  float along_axis[kSteps] = {};
  float total = 0;
  for_each_frequency(variance, [&](int u, int v, float part) {
    along_axis[u] += part / 2;
    along_axis[v] += part / 2;
    total += part;
  });
  if (!(total > 0)) return {};
  const float whole = variance_below(variance, kBlockSize);
  profile.sigma = std::sqrt(whole);
  for (int knot = 0; knot < kSpectrumKnots; ++knot) profile.spectrum[knot] = variance[knot] / whole;
  for (int lag = 1; lag <= kLags; ++lag) {
    float covariance = 0;
    for (int u = 0; u < kSteps; ++u)
      covariance += along_axis[u] * std::cos(kPi * step_middle(u) * static_cast<float>(lag));
    (lag == 1 ? profile.correlation : profile.further_correlation[lag - 2]) =
        std::clamp(covariance / total, 0.0F, 0.95F);
  }
  return profile;
}

float NoiseProfile::relative_variance(int u, int v, int size) const {
  if (is_white()) return 1;
  return spectrum_at(spectrum, radius_of(u, v) * kBlockSize / static_cast<float>(size));
}

float NoiseProfile::correlation_at(int lag) const {
  const int distance = std::abs(lag);
  if (distance < 2) return distance == 0 ? 1 : correlation;
  return distance <= kLags ? further_correlation[distance - 2] : 0;
}

float NoiseProfile::finest_share() const {
  if (is_white()) return 1;
  // Along one axis, a difference of neighbours passes 1 - cos(frequency) of the variance.
  float response[kSteps];
  for (int u = 0; u < kSteps; ++u) response[u] = 1 - std::cos(kPi * step_middle(u));
  float share = 0;
  for_each_frequency(spectrum,
                     [&](int u, int v, float part) { share += part * response[u] * response[v]; });
  return std::max(share, 1e-4F);
}

NoiseProfile NoiseProfile::reduced(int factor) const {
  // What averaging damps is largely made up for by what folds down from higher frequencies.
  const auto scale = static_cast<float>(factor);
  float variance[kSpectrumKnots];
  for (int knot = 0; knot < kSpectrumKnots; ++knot)
    variance[knot] = is_white() ? 1 : spectrum_at(spectrum, kKnotFrequencies[knot] / scale);
  NoiseProfile profile = from_spectrum(variance);
  profile.sigma = sigma * std::sqrt(variance_below(spectrum, kBlockSize / factor));
  return profile;
}

float SensorModel::sigma_at(float level) const {
  return std::sqrt(std::max(shot * level + read, 0.0F));
}

}  // namespace sureband::detail
