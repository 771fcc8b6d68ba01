#include "src/tracker/stated.h"

#include <algorithm>

#include "src/transform/stabiliser.h"

namespace sureband::detail {

StatedNoise::StatedNoise(const Noise& noise)
    : noise_(noise), has_shading_(noise.shading.gains != nullptr) {
  const Shading& shading = noise.shading;
  const auto columns = static_cast<int>(shading.columns);
  const auto position = [](int node, uint32_t count) {
    return static_cast<float>(node) * static_cast<float>(count - 1) / (kFieldNodes - 1);
  };
  for (int down = 0; has_shading_ && down < kFieldNodes; ++down) {
    const auto above = static_cast<uint32_t>(position(down, shading.rows));
    const uint32_t below = std::min(above + 1, shading.rows - 1);
    for (int across = 0; across < kFieldNodes; ++across) {
      const float x = position(across, shading.columns);
      const float ends[] = {interpolate(shading.gains + above * shading.columns, columns, x),
                            interpolate(shading.gains + below * shading.columns, columns, x)};
      gains_[down][across] =
          interpolate(ends, 2, position(down, shading.rows) - static_cast<float>(above));
    }
  }
  noise_.shading = {};
}

float StatedNoise::sigma(int component) const {
  const float own = noise_.component_sigma[component];
  return own > 0 ? own : noise_.sigma;
}

bool StatedNoise::is_absent() const {
  for (int c = 0; c < SUREBAND_MAX_COMPONENTS; ++c) {
    if (sigma(c) >= kLeastSigma) return false;
  }
  return !is_estimated() && !SensorModel{noise_.shot, noise_.read}.has_noise();
}

void StatedNoise::write_model(const Geometry& geometry, NoiseModel& model) const {
  model = NoiseModel();
  model.sensor = {noise_.shot, noise_.read, noise_.black_level,
                  geometry.max_code > 0 ? (geometry.max_code - noise_.black_level) / 2 : 0.5F};
  for (int c = 0; c < SUREBAND_MAX_COMPONENTS; ++c)
    model.profiles[c].sigma = kind() == NoiseKind::given ? sigma(c) : model.sensor.typical_sigma();
  // With so little read noise, a sample where no photon came is exactly black, and was not clipped.
  if (kind() == NoiseKind::sensor_given && 16 * noise_.read < noise_.shot * noise_.shot)
    model.few_photons = 1;
  if (has_shading_) write_shading(geometry, model);
}

// A gain g makes a sensor's variance g * shot * (value - black) + g^2 * read.
void StatedNoise::write_shading(const Geometry& geometry, NoiseModel& model) const {
  Unevenness& unevenness = model.unevenness;
  const SensorModel& sensor = model.sensor;
  const bool has_shot = sensor.shot >= kLeastSigma;
  unevenness.has_field = true;
  for (int down = 0; down < kFieldNodes; ++down) {
    for (int across = 0; across < kFieldNodes; ++across)
      unevenness.field[down][across] = gains_[down][across] * (has_shot ? 1 : gains_[down][across]);
  }
  if (!has_shot) return;
  // A sample's deviation is the stabiliser's root at black, and grows in step with its stabilised
  // value. The axis reaches to where read noise no longer counts.
  constexpr float kGreatestGrowth = 12;
  const float luma_gain = geometry.family == Family::bayer ? 2 : 1;
  const float doubling = luma_gain * 2 * Stabiliser::root_of(sensor) / sensor.shot;
  unevenness.has_curve = true;
  unevenness.axis = BrightnessAxis::between(0, kGreatestGrowth * doubling);
  const float read_at_black =
      sensor.read / (Stabiliser::root_of(sensor) * Stabiliser::root_of(sensor));
  for (int knot = 0; knot < kCurveKnots; ++knot) {
    const float growth = 1 + unevenness.axis.brightness_at(knot) / doubling;
    unevenness.read_share[knot] = read_at_black / (growth * growth);
  }
}

}  // namespace sureband::detail
