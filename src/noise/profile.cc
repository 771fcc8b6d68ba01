#include "src/noise/profile.h"

#include <algorithm>
#include <cmath>

namespace sureband::detail {

NoiseProfile NoiseProfile::from_bands(const float (&variance)[kBands]) {
  // What a basis function of frequency u adds to the covariance of neighbours: about
  // cos(pi u / 8), less its mean over u so that a flat spectrum gives exactly zero.
  constexpr float kNeighbourProduct[kBlockSize] = {0.875F,  0.7989F,  0.5821F,  0.2577F,
                                                   -0.125F, -0.5077F, -0.8321F, -1.0489F};
  float total = 0;
  float covariance = 0;
  for (int v = 0; v < kBlockSize; ++v) {
    for (int u = 0; u < kBlockSize; ++u) {
      total += variance[band_of(u, v)];
      covariance += variance[band_of(u, v)] * kNeighbourProduct[u];
    }
  }
  NoiseProfile profile;
  if (!(total > 0)) return profile;
  const float mean = total / (kBlockSize * kBlockSize);
  profile.sigma = std::sqrt(mean);
  profile.correlation = std::clamp(covariance / total, 0.0F, 0.9F);
  for (int band = 0; band < kBands; ++band) profile.spectrum[band] = variance[band] / mean;
  return profile;
}

float NoiseProfile::relative_variance(int u, int v, int size) const {
  if (correlation == 0) return 1;
  const float radius =
      std::sqrt(static_cast<float>(u * u + v * v)) * kBlockSize / static_cast<float>(size);
  const float position = std::clamp(radius - 1, 0.0F, float{kBands - 1});
  const int band = std::min(static_cast<int>(position), kBands - 2);
  const float share = position - static_cast<float>(band);
  return spectrum[band] + share * (spectrum[band + 1] - spectrum[band]);
}

float NoiseProfile::finest_share() const {
  return std::max((1 - correlation) * (1 - correlation), 1e-3F);
}

NoiseProfile NoiseProfile::reduced(int factor) const {
  return {sigma * std::sqrt(relative_variance(1, 0, 8)) / static_cast<float>(factor)};
}

float NoiseProfile::correlation_at(int lag) const {
  if (lag == 0) return 1;
  if (correlation == 0) return 0;
  // Camera noise decays between an exponential (power 1) and a Gaussian (power 2).
  const auto distance = static_cast<float>(std::abs(lag));
  return std::exp(std::log(correlation) * distance * std::sqrt(distance));
}

float SensorModel::sigma_at(float level) const {
  return std::sqrt(std::max(shot * level + read, 0.0F));
}

}  // namespace sureband::detail
