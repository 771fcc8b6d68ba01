// What a DNG file's tags say about its raw samples.
#ifndef SUREBAND_EXAMPLES_CLI_FORMATS_TIFF_DNG_H_
#define SUREBAND_EXAMPLES_CLI_FORMATS_TIFF_DNG_H_

#include <cstdint>
#include <vector>

#include "examples/cli/formats/tiff/dng_levels.h"
#include "examples/cli/formats/tiff/structure.h"
#include "examples/cli/frame/frame.h"

namespace sureband::cli::tiff {

inline constexpr uint16_t kLinearRawPhotometric = 34892;

struct RawTags {
  // Refuses, by name, all but Bayer and mono integers that are plain or in lossless JPEG.
  RawTags(const Structure& structure, const Directory& directory);

  Layout layout = Layout::gray;
  Area active;  // Without the masked border. The pattern starts at its corner.
  uint32_t white = 0;
  std::vector<uint64_t> linear_codes;
  SensorTags sensor;
  DeadPixels dead_pixels;
};

// The directories with the sensor's samples, as opposed to previews and masks.
std::vector<const Directory*> raw_directories(const Structure& structure);

// The colours (0 red, 1 green, 2 blue) of a Bayer layout's cell, row by row. Empty for others.
std::vector<uint64_t> bayer_colours(Layout layout);

}  // namespace sureband::cli::tiff

#endif  // SUREBAND_EXAMPLES_CLI_FORMATS_TIFF_DNG_H_
