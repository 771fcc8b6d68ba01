// A PNG file's ancillary chunks. They bypass libpng's checks, which would drop or refuse many a
// real colour profile, and are copied as they are.
#ifndef SUREBAND_EXAMPLES_CLI_FORMATS_PNG_CHUNKS_H_
#define SUREBAND_EXAMPLES_CLI_FORMATS_PNG_CHUNKS_H_

#include <string>
#include <string_view>
#include <vector>

#include "examples/cli/frame/metadata.h"

namespace sureband::cli {

// From a file that libpng has accepted.
void read_png_chunks(std::string_view file, Metadata& metadata);

// Fits the chunks to a picture whose palette has become RGB.
void drop_png_palette(const ColourTable& palette, bool has_alpha, Metadata& metadata);

// Those that were read, or else new ones. An empty IDAT stands for the samples.
std::vector<Block<std::string>> png_chunks_to_write(const Metadata& metadata);

}  // namespace sureband::cli

#endif  // SUREBAND_EXAMPLES_CLI_FORMATS_PNG_CHUNKS_H_
