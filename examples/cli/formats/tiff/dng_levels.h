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

// Fills in the black level and its offsets, for an active area of this size.
void read_black(const Structure& structure, const Directory& raw, uint32_t width, uint32_t height,
                SensorTags& sensor);

// `range` is from black to white. `colours` are those of a Bayer cell, or empty for mono.
void read_noise_profile(const Structure& structure, const Directory& raw, double range,
                        const std::vector<uint64_t>& colours, SensorTags& sensor);

// 0 if the file does not say that its noise has been reduced.
double noise_reduction_applied(const Structure& structure, const Directory& directory);

// The stored code that marks a dead pixel, if the file has the opcode FixBadPixelsConstant.
std::optional<double> dead_pixel_mark(const Structure& structure, const Directory& raw);

}  // namespace sureband::cli::tiff

#endif  // SUREBAND_EXAMPLES_CLI_FORMATS_TIFF_DNG_LEVELS_H_
