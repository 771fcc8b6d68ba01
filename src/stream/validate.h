// Refusals of what the caller passes in. Each message starts with the field at fault.
#ifndef SUREBAND_SRC_STREAM_VALIDATE_H_
#define SUREBAND_SRC_STREAM_VALIDATE_H_

#include "src/pixel/geometry.h"

namespace sureband::detail {

constexpr Status invalid(const char* message) { return {Code::invalid_argument, message}; }

constexpr bool is_sensor_kind(NoiseKind kind) {
  return kind == NoiseKind::sensor_estimated || kind == NoiseKind::sensor_given;
}

Status check_noise(const Noise& noise, const Geometry& geometry);
Status check_strength(const Strength& strength);
// Everything but the format and the size, which `geometry` has passed.
Status check_config(const Config& config, const Geometry& geometry);

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_STREAM_VALIDATE_H_
