// The lossless JPEG (ITU T.81, process 14) in which cameras compress a DNG's strips or tiles.
#ifndef SUREBAND_EXAMPLES_CLI_FORMATS_TIFF_LOSSLESS_JPEG_H_
#define SUREBAND_EXAMPLES_CLI_FORMATS_TIFF_LOSSLESS_JPEG_H_

#include <cstdint>
#include <string_view>
#include <vector>

namespace sureband::cli::tiff {

// The samples in their coded order, which is that of the block's rows whatever width, height and
// components the stream states. Refuses a stream that does not make `rows` or more whole rows.
std::vector<uint16_t> decode_lossless_jpeg(std::string_view stream, uint32_t width, uint32_t rows);

}  // namespace sureband::cli::tiff

#endif  // SUREBAND_EXAMPLES_CLI_FORMATS_TIFF_LOSSLESS_JPEG_H_
