// Motion and texture can only add to the energy in a square of samples. So a low quantile of many
// squares' energies measures the noise. That quantile is called the floor.
#ifndef SUREBAND_SRC_NOISE_FLOOR_H_
#define SUREBAND_SRC_NOISE_FLOOR_H_

#include <algorithm>

#include "src/base/ramp.h"

namespace sureband::detail {

// Fewer squares than this say nothing.
inline constexpr int kQuorum = 8;
// Running means over time rest on about this many frames.
inline constexpr int kFramesAveraged = 4;
// Motion may raise the energy of two squares in three, so the floor is read at kFloorQuantile. How
// far kLowQuantile lies below the floor shows the noise's own spread.
inline constexpr float kFloorQuantile = 0.35F;
inline constexpr float kLowQuantile = 0.1F;

// These are ratios of variances. Two readings of the same noise seldom differ by kReadingScatter.
// Texture and motion seldom explain kPlainChange, which between frames means a cut or a step of
// gain. A square that is off by kOtherNoise holds different noise from the others.
inline constexpr float kReadingScatter = 1.12F;
inline constexpr float kPlainChange = 1.6F;
inline constexpr float kOtherNoise = 2.5F;

// These follow from the chi-squared law, for white Gaussian noise in 8x8 samples: the energy's
// standard deviation over its mean, and the floor over the energy at kLowQuantile.
inline constexpr float kWhiteScatter = 0.18F;
inline constexpr float kWhiteSpacing = 1.2F;

// 1 for a spectrum that is about white, and 0 for one that is plainly coloured, from its variance
// in the coarse half of the frequencies and in the fine half.
constexpr float whiteness(float coarse, float fine) { return ramp(coarse / fine, 3, 2); }

// Reorders the values. Returns 0 if there are none.
inline float quantile_of(float* values, int count, float share) {
  if (count == 0) return 0;
  float* const place = values + static_cast<int>(share * static_cast<float>(count));
  std::nth_element(values, place, values + count);
  return *place;
}

struct Floor {
  // Reorders the energies, which must be positive. Fewer than kQuorum give a Floor of zeros.
  static Floor of(float* energies, int count) {
    if (count < kQuorum) return {};
    const float level = quantile_of(energies, count, kFloorQuantile);
    return {level, level / quantile_of(energies, count, kLowQuantile)};
  }

  // The spread below the floor is the noise's own, and says how far noise may exceed the floor.
  [[nodiscard]] float noise_spacing() const {
    return std::clamp(spacing, kWhiteSpacing, kOtherNoise);
  }
  [[nodiscard]] float reach() const { return noise_spacing() * noise_spacing() * noise_spacing(); }

  float level = 0;
  float spacing = 0;  // `level`, the energy at kFloorQuantile, over that at kLowQuantile.
};

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_NOISE_FLOOR_H_
