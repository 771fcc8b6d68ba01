// Additive noise as the filters see it: a level, and a spectrum for when it is not white.
#ifndef SUREBAND_SRC_NOISE_PROFILE_H_
#define SUREBAND_SRC_NOISE_PROFILE_H_

namespace sureband::detail {

// Noise is measured in the DCT of blocks of this size, in rings of equal distance from the mean.
inline constexpr int kBlockSize = 8;
inline constexpr int kBands = 8;

// Frequency (u, v) of a block lies in this band; the last takes all that are further out.
constexpr int band_of(int u, int v) {
  int band = 0;
  while (band < kBands - 1 && 4 * (u * u + v * v) > (2 * band + 3) * (2 * band + 3)) ++band;
  return band;
}

// Levels outside these bounds would overflow a float once squared and inverted.
inline constexpr float kLeastSigma = 1e-17F;
inline constexpr float kGreatestSigma = 1e17F;

struct NoiseProfile {
  float sigma = 0;
  float correlation = 0;                              // Between neighbours in a row or column.
  float spectrum[kBands] = {1, 1, 1, 1, 1, 1, 1, 1};  // Each band's variance over sigma squared.
  float floor = 0;  // As measured: the level of the finest grain, which is steadier than the rest.

  // Noise whose DCT coefficients have these variances, band by band.
  static NoiseProfile from_bands(const float (&variance)[kBands]);

  // The spectrum at frequency (u, v) of a DCT of any size.
  [[nodiscard]] float relative_variance(int u, int v, int size) const;

  // The variance of a 2x2 quad's diagonal detail, over sigma squared.
  [[nodiscard]] float finest_share() const;
  // The noise in the means of squares of this size.
  [[nodiscard]] NoiseProfile reduced(int factor) const;
  // How far neighbours move together, from 0 for white noise toward 1.
  [[nodiscard]] float clumping() const { return correlation; }

  // Between pixels this far apart along one axis; the two axes multiply.
  [[nodiscard]] float correlation_at(int lag) const;
};

// Signal-dependent noise: variance = shot * (value - black) + read.
struct SensorModel {
  float shot = 0;
  float read = 0;
  float black = 0;
  float typical_level = 0;  // Above black; where a single sigma is quoted.

  [[nodiscard]] float sigma_at(float level) const;
  [[nodiscard]] float typical_sigma() const { return sigma_at(typical_level); }
};

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_NOISE_PROFILE_H_
