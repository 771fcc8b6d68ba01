// The tags of a DNG file that say what its samples mean: black, noise and dead pixels.
#ifndef SUREBAND_EXAMPLES_CLI_FORMATS_TIFF_DNG_LEVELS_H_
#define SUREBAND_EXAMPLES_CLI_FORMATS_TIFF_DNG_LEVELS_H_

#include <cstdint>
#include <optional>
#include <vector>

#include "examples/cli/formats/tiff/structure.h"
#include "examples/cli/frame/sensor_tags.h"

namespace sureband::cli::tiff {

inline constexpr uint32_t kNoiseReductionTag = 50935;

struct Area {
  uint32_t left = 0;
  uint32_t top = 0;
  uint32_t width = 0;
  uint32_t height = 0;
};

// Fills in the black level and its offsets, for an active area of this size.
void read_black(const Structure& structure, const Directory& raw, uint32_t width, uint32_t height,
                SensorTags& sensor);

// `range` is from black to white. `colours` are those of a Bayer cell, or empty for mono.
void read_noise_profile(const Structure& structure, const Directory& raw, double range,
                        const std::vector<uint64_t>& colours, SensorTags& sensor);

// 0 if the file does not say that its noise has been reduced.
double noise_reduction_applied(const Structure& structure, const Directory& directory);

// What the opcodes FixBadPixelsConstant and FixBadPixelsList leave for a raw developer to mend.
struct DeadPixels {
  std::optional<double> mark;  // The stored code that they have.
  std::vector<Area> listed;    // Within the active area, and from its corner.
};

DeadPixels read_dead_pixels(const Structure& structure, const Directory& raw, const Area& active);

}  // namespace sureband::cli::tiff

#endif  // SUREBAND_EXAMPLES_CLI_FORMATS_TIFF_DNG_LEVELS_H_
