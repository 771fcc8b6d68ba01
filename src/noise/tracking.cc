#include "src/noise/tracking.h"

#include <algorithm>
#include <cmath>

namespace sureband::detail {
namespace {

float pace(float earlier_sigma, float measured_sigma) {
  constexpr float kSlowest = 0.15F;
  constexpr float kSuddenChange = 0.12F;
  if (!(earlier_sigma > 0)) return 1;
  const float change = (measured_sigma / earlier_sigma - 1) / kSuddenChange;
  return std::clamp(change * change, kSlowest, 1.0F);
}

float toward(float earlier, float measured, float share) {
  return earlier + share * (measured - earlier);
}

}  // namespace

NoiseProfile follow(const NoiseProfile& earlier, const NoiseProfile& measured) {
  // How coloured the noise reads can swing from frame to frame, so only its floor sets the pace.
  const float share = pace(earlier.floor, measured.floor);
  if (share == 1) return measured;
  NoiseProfile next{toward(earlier.sigma, measured.sigma, share),
                    toward(earlier.correlation, measured.correlation, share)};
  for (int band = 0; band < kBands; ++band)
    next.spectrum[band] = toward(earlier.spectrum[band], measured.spectrum[band], share);
  next.floor = toward(earlier.floor, measured.floor, share);
  return next;
}

SensorModel follow(const SensorModel& earlier, const SensorModel& measured) {
  const float share = pace(earlier.sigma_at(measured.typical_level), measured.typical_sigma());
  if (share == 1) return measured;
  return {toward(earlier.shot, measured.shot, share), toward(earlier.read, measured.read, share),
          measured.black, measured.typical_level};
}

NoiseProfile guard_given(float sigma, const NoiseProfile& measured, int blocks) {
  // Rows this much quieter are more likely a bar or a clean strip than a sign of a wrong sigma.
  if (!(measured.sigma > 0.3F * sigma)) return {sigma};
  // Texture looks like correlated noise too, but cannot make the finest frequencies quieter than
  // the white noise that the caller describes.
  const float finest = measured.sigma * std::sqrt(measured.spectrum[kBands - 1]);
  if (finest > 0.75F * sigma && measured.correlation > 0) return {sigma};
  NoiseProfile guarded = measured;
  const float benefit_of_doubt = 1.05F + 1 / std::sqrt(static_cast<float>(blocks));
  guarded.sigma = std::clamp(benefit_of_doubt * measured.sigma, 0.6F * sigma, sigma);
  return guarded;
}

}  // namespace sureband::detail
