#include "src/stream/live_noise.h"

#include <cmath>

namespace sureband::detail {
namespace {

// A plane of a basis over the orthonormal axis that it lies along.
constexpr float kRgbScales[] = {0.6124F, 0.7071F, 0.6124F};
constexpr float kBayerScales[] = {0.5F, 0.7071F, 0.7071F, 0.5F};

float lane_steps_per_code(const Geometry& geometry, const live::PlaneShape& shape) {
  return static_cast<float>(
      1U << (8 * static_cast<uint32_t>(shape.sample_bytes) - geometry.format.bits));
}

}  // namespace

float lane_steps_per_unit(const Geometry& geometry, const live::Shapes& shapes, int plane) {
  const float steps = lane_steps_per_code(geometry, shapes.planes[plane]);
  if (!kAllFormats || !shapes.has_basis) return steps;
  return steps * (geometry.family == Family::rgb ? kRgbScales[plane] : kBayerScales[plane]);
}

live::PlaneNoise plane_noise(const NoiseControl& control, const Geometry& geometry,
                             const live::Shapes& shapes, int plane) {
  live::PlaneNoise noise;
  const live::PlaneShape& shape = shapes.planes[plane];
  const float per_code = lane_steps_per_code(geometry, shape);
  noise.history_code = shape.history_bytes < shape.sample_bytes ? 256 : 1;
  const std::optional<NoiseProfile> profile = control.working_profile(plane);
  if (!profile) return noise;
  const float sigma = profile->sigma * control.working_unit();
  noise.sigma = sigma * lane_steps_per_unit(geometry, shapes, plane);
  for (int lag = 1; lag < live::PlaneNoise::kLags; ++lag)
    noise.correlation[lag] = profile->correlation_at(lag);
  const Stabiliser* const sensor = control.stabiliser();
  if (sensor == nullptr) return noise;
  noise.has_curve = true;
  noise.black = static_cast<int>(sensor->black * per_code);
  for (int table = 0; table < 3; ++table) {
    for (int entry = 0; entry < 16; ++entry) {
      const float value =
          sensor->black + live::curve_brightness(table, entry) * (geometry.max_code + 1);
      noise.curve[table][entry] = control.sample_sigma(plane, value) / sigma;
    }
  }
  return noise;
}

}  // namespace sureband::detail
