// Carries a picture's orientation between Exif blocks and TIFF tags.
#ifndef SUREBAND_EXAMPLES_CLI_FORMATS_EXIF_H_
#define SUREBAND_EXAMPLES_CLI_FORMATS_EXIF_H_

#include <cstdint>
#include <string>
#include <string_view>

#include "examples/cli/frame/metadata.h"

namespace sureband::cli {

// 1 to 8, or 0 if the block is damaged or does not say.
uint16_t exif_orientation(std::string_view exif);

// The block that was read, or else one that states the orientation, or else nothing.
std::string exif_to_write(const Metadata& metadata);

}  // namespace sureband::cli

#endif  // SUREBAND_EXAMPLES_CLI_FORMATS_EXIF_H_
