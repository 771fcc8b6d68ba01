// Motion and texture can only add to the energy in a square of samples. So among many squares the
// noise sets a floor, which is read at a low quantile.
#ifndef SUREBAND_SRC_NOISE_FLOOR_H_
#define SUREBAND_SRC_NOISE_FLOOR_H_

#include <algorithm>

namespace sureband::detail {

// Fewer squares than this say nothing.
inline constexpr int kQuorum = 8;
// Running means over time rest on about this many frames.
inline constexpr int kFramesAveraged = 4;
// Motion may lift two squares in three, so the floor is read at the first of these quantiles. How
// far the second lies below it shows the noise's own spread.
inline constexpr float kFloorQuantile = 0.35F;
inline constexpr float kLowQuantile = 0.1F;

// These are ratios of variances. Two readings of the same noise seldom differ by the first. Texture
// and motion seldom explain the second: from one frame to the next, it means a cut or a step of
// gain. One square that is off by the third does not hold the same noise as the others.
inline constexpr float kReadingScatter = 1.12F;
inline constexpr float kPlainChange = 1.6F;
inline constexpr float kOtherNoise = 2.5F;

// These follow from the chi-squared law, for white Gaussian noise in 8x8 samples: the energy's
// deviation over its mean, and the floor over the low quantile.
inline constexpr float kWhiteScatter = 0.18F;
inline constexpr float kWhiteSpacing = 1.2F;

// Reorders the values. 0 if there are none.
inline float quantile_of(float* values, int count, float share) {
  if (count == 0) return 0;
  float* const place = values + static_cast<int>(share * static_cast<float>(count));
  std::nth_element(values, place, values + count);
  return *place;
}

struct Floor {
  // Reorders the energies, which must be positive. Both are 0 without a quorum.
  static Floor of(float* energies, int count) {
    if (count < kQuorum) return {};
    const float level = quantile_of(energies, count, kFloorQuantile);
    return {level, level / quantile_of(energies, count, kLowQuantile)};
  }

  // The spread below the floor is the noise's own, and says by what factor noise may exceed it.
  [[nodiscard]] float noise_spacing() const {
    return std::clamp(spacing, kWhiteSpacing, kOtherNoise);
  }
  [[nodiscard]] float reach() const { return noise_spacing() * noise_spacing() * noise_spacing(); }

  float level = 0;
  float spacing = 0;  // The level over the low quantile.
};

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_NOISE_FLOOR_H_
