// One component's noise as the filters see it: a sigma, and a spectrum for when it is not white.
// The spectrum depends only on the distance from zero frequency, and is known at a few knots.
#ifndef SUREBAND_SRC_NOISE_PROFILE_H_
#define SUREBAND_SRC_NOISE_PROFILE_H_

namespace sureband::detail {

// Noise is measured in the DCT of blocks of this size, whose indices are the unit of frequency.
inline constexpr int kBlockSize = 8;

// The distances from zero frequency at which a spectrum is known.
inline constexpr int kSpectrumKnots = 8;
inline constexpr float kKnotFrequencies[kSpectrumKnots] = {0.28F, 0.56F, 1.14F, 2.1F,
                                                           3.2F,  4.6F,  6.4F,  8.3F};

// Sigmas outside these bounds would overflow a float once squared and inverted.
inline constexpr float kLeastSigma = 1e-17F;
inline constexpr float kGreatestSigma = 1e17F;

// Noise whose neighbours correlate this much has been through a camera's processing.
inline constexpr float kCameraCorrelation = 0.2F;

struct NoiseProfile {
  static constexpr int kLags = 6;

  // Noise whose DCT coefficients have these variances at the knots.
  static NoiseProfile from_spectrum(const float (&variance)[kSpectrumKnots]);

  [[nodiscard]] bool is_white() const;
  // The spectrum at frequency (u, v) of a DCT of any size.
  [[nodiscard]] float relative_variance(int u, int v, int size) const;
  // The correlation of pixels this far apart along one axis. Those of the two axes multiply.
  [[nodiscard]] float correlation_at(int lag) const;
  // The variance of a 2x2 quad's diagonal detail, over sigma squared.
  [[nodiscard]] float finest_share() const;
  // The noise in the means of squares of this size.
  [[nodiscard]] NoiseProfile reduced(int factor) const;

  float sigma = 0;
  float correlation = 0;  // Between neighbours in a row or column. Never below 0.
  float further_correlation[kLags - 1] = {};                  // From a lag of 2.
  float spectrum[kSpectrumKnots] = {1, 1, 1, 1, 1, 1, 1, 1};  // Variances, over sigma squared.
};

// Signal-dependent noise: variance = shot * (value - black) + read.
struct SensorModel {
  float shot = 0;
  float read = 0;
  float black = 0;
  float typical_level = 0;  // The value above black at which a single sigma is quoted.

  [[nodiscard]] bool has_noise() const {
    return shot >= kLeastSigma || read >= kLeastSigma * kLeastSigma;
  }
  [[nodiscard]] float sigma_at(float level) const;
  [[nodiscard]] float typical_sigma() const { return sigma_at(typical_level); }
};

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_NOISE_PROFILE_H_
