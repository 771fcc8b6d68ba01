#include "src/live/plane_noise.h"

#include <cmath>

namespace sureband::detail::live {
namespace {

// Noise is described on colour axes of length 1. Live's means and half differences lie along the
// same axes, but are shorter by these factors.
constexpr float kRgbScales[] = {0.6124F, 0.7071F, 0.6124F};
constexpr float kBayerScales[] = {0.5F, 0.7071F, 0.7071F, 0.5F};

float lane_steps_per_code(const Geometry& geometry, const PlaneShape& shape) {
  return static_cast<float>(
      1U << (8 * static_cast<uint32_t>(shape.sample_bytes) - geometry.format.bits));
}

// A sample value as luma in the float presets' working units, which the noise's curve takes.
float working_brightness(const FrameNoise& frame, Family family, float value) {
  if (const Stabiliser* const sensor = frame.stabiliser()) {
    const float light = value - sensor->black;
    value =
        2 * light / (std::sqrt(sensor->shot * light + sensor->root * sensor->root) + sensor->root);
  }
  return value * grey_gain(family, frame.rgb_luma);
}

void sample_curve(const FrameNoise& frame, const Geometry& geometry, float sigma,
                  PlaneNoise& noise) {
  const Stabiliser* const sensor = frame.stabiliser();
  const Unevenness& unevenness = frame.model.unevenness;
  noise.has_curve = sensor != nullptr || unevenness.has_curve;
  const auto factor_at = [&](float value) {
    const float factor =
        sensor != nullptr ? frame.sample_sigma(geometry.family, 0, value) / sigma : 1;
    if (!unevenness.has_curve) return factor;
    return factor *
           std::sqrt(unevenness.curve_at(working_brightness(frame, geometry.family, value)));
  };
  for (int table = 0; table < 3 && noise.has_curve; ++table) {
    for (int entry = 0; entry < 16; ++entry) {
      const float value = (sensor != nullptr ? sensor->black : 0) +
                          curve_brightness(table, entry) * (geometry.max_code + 1);
      float factor = factor_at(value);
      // A quad's brightness is itself noisy. Where photons are few, one that reads dark is more
      // likely unlucky than dark, so the curve is read one sigma brighter.
      for (int round = 0; round < 2; ++round)
        factor = std::max(factor, factor_at(value + frame.sigma(0) * factor));
      noise.curve[table][entry] = factor;
    }
  }
}

// The kernels' field cannot depend on brightness, so read noise's share is taken at a dim tone.
void sample_field(const Unevenness& unevenness, PlaneNoise& noise) {
  noise.has_field = unevenness.has_field;
  const float read_share = unevenness.read_share[kCurveKnots / 3];
  constexpr float kSpacing = 1.0F / (kFieldSize - 1);
  for (int y = 0; y < kFieldSize && noise.has_field; ++y) {
    for (int x = 0; x < kFieldSize; ++x) {
      const float gain =
          unevenness.field_at(static_cast<float>(x) * kSpacing, static_cast<float>(y) * kSpacing);
      noise.field[y][x] = std::sqrt(gain * (1 + read_share * (gain - 1)));
    }
  }
}

// Each plane of a mosaic has the mean variance of the four axes that the noise is described on.
std::optional<NoiseProfile> profile_of_a_colour(const FrameNoise& frame) {
  std::optional<NoiseProfile> mean;
  float variance = 0;
  for (int c = 0; c < 4; ++c) {
    const std::optional<NoiseProfile> axis = frame.working_profile(c);
    if (!axis) continue;
    if (!mean) mean = axis;
    variance += axis->sigma * axis->sigma / 4;
  }
  if (mean) mean->sigma = std::sqrt(variance);
  return mean;
}

}  // namespace

float lane_steps_per_unit(const Geometry& geometry, const Shapes& shapes, int plane) {
  const float steps = lane_steps_per_code(geometry, shapes.planes[plane]);
  if (!kAllFormats || !shapes.has_basis) return steps;
  return steps * (geometry.family == Family::rgb ? kRgbScales[plane] : kBayerScales[plane]);
}

PlaneNoise plane_noise(const FrameNoise& frame, const Geometry& geometry, const Shapes& shapes,
                       int plane) {
  PlaneNoise noise;
  const PlaneShape& shape = shapes.planes[plane];
  const float per_code = lane_steps_per_code(geometry, shape);
  noise.history_code = shape.history_bytes < shape.sample_bytes ? 256 : 1;
  std::optional<NoiseProfile> profile = frame.working_profile(plane);
  const bool is_mosaic = kAllFormats && geometry.family == Family::bayer && !shapes.has_basis;
  if (is_mosaic) profile = profile_of_a_colour(frame);
  // Integer kernels would round away the fractions of a photon count, so such frames get no sigma.
  if (!profile || frame.model.has_coarse_counts()) return noise;
  const float sigma = profile->sigma * frame.working_unit();
  noise.sigma = sigma * lane_steps_per_unit(geometry, shapes, plane);
  for (int lag = 1; lag < PlaneNoise::kLags; ++lag)
    noise.correlation[lag] = profile->correlation_at(lag);
  noise.temporal = frame.temporal[is_mosaic ? 0 : plane];
  const float per_luma = lane_steps_per_unit(geometry, shapes, plane) / (is_mosaic ? 2.0F : 1);
  noise.temporal.flicker *= per_luma;
  noise.temporal.fade *= per_luma;
  noise.is_repeat = frame.is_repeat;
  sample_curve(frame, geometry, sigma, noise);
  sample_field(frame.model.unevenness, noise);
  if (const Stabiliser* const sensor = frame.stabiliser())
    noise.black = static_cast<int>(sensor->black * per_code);
  return noise;
}

}  // namespace sureband::detail::live
