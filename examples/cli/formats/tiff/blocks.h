// The strips or tiles of one directory: their layout, and their decoding and encoding.
#ifndef SUREBAND_EXAMPLES_CLI_FORMATS_TIFF_BLOCKS_H_
#define SUREBAND_EXAMPLES_CLI_FORMATS_TIFF_BLOCKS_H_

#include <algorithm>
#include <cstdint>
#include <string>
#include <vector>

#include "examples/cli/formats/tiff/handle.h"
#include "examples/cli/formats/tiff/structure.h"
#include "examples/cli/frame/buffer.h"

namespace sureband::cli::tiff {

// A strip or a tile.
struct Block {
  uint32_t index;
  uint32_t x, y, z;
  uint32_t first_sample;  // Its channel, if each has a plane of its own.
  uint32_t rows;          // As stored: a tile may reach past the picture.
};

struct Storage {
  // Of the directory that the handle is at.
  Storage(const Handle& handle, const Structure& structure, const Directory& directory);

  [[nodiscard]] bool compressed() const { return compression != COMPRESSION_NONE; }
  // Subsampled YCbCr is stored in units: the luma of a few pixels, and then their Cb and Cr.
  [[nodiscard]] bool is_subsampled() const { return unit_width * unit_height > 1; }
  [[nodiscard]] uint32_t unit_samples() const {
    return is_subsampled() ? unit_width * unit_height + 2 : block_samples;
  }
  // Of a row of units.
  [[nodiscard]] uint64_t row_bytes() const {
    return ((uint64_t{block_width} + unit_width - 1) / unit_width * unit_samples() * bits + 7) / 8;
  }
  [[nodiscard]] size_t slice_bytes(const Block& block) const {
    return static_cast<size_t>(row_bytes() *
                               ((uint64_t{block.rows} + unit_height - 1) / unit_height));
  }
  [[nodiscard]] size_t bytes(const Block& block) const { return slice_bytes(block) * block_depth; }

  // In the order of their indices.
  template <typename Visit>
  void for_each_block(const Visit& visit) const {
    uint32_t index = 0;
    for (uint32_t first = 0; first < samples; first += block_samples) {
      for (uint64_t z = 0; z < depth; z += block_depth) {
        for (uint64_t y = 0; y < height; y += block_height) {
          const auto top = static_cast<uint32_t>(y);
          const uint32_t rows = tiled ? block_height : std::min(block_height, height - top);
          for (uint64_t x = 0; x < width; x += block_width) {
            visit(Block{index++, static_cast<uint32_t>(x), top, static_cast<uint32_t>(z), first,
                        rows});
          }
        }
      }
    }
  }

  uint32_t width, height, samples, bits;
  uint16_t sample_format, compression, fill_order;
  bool big_endian, tiled;
  uint32_t block_width, block_height, block_samples;
  uint16_t photometric;  // RGB where libtiff converts from YCbCr.
  uint16_t predictor;
  bool jpeg_tables;  // Whether the blocks share them.
  bool jpeg_ycbcr = false;
  uint16_t jpeg_subsampling[2] = {1, 1};
  uint32_t unit_width = 1, unit_height = 1;
  uint32_t depth = 1, block_depth = 1;  // In slices.
  // A volume's blocks, since libtiff lists only the strips of the first slice.
  std::vector<std::string_view> volume_blocks;

 private:
  void describe_volume(const Handle& handle, const Structure& structure,
                       const Directory& directory);
  void describe_ycbcr(const Handle& handle);
};

// Samples of whole bytes come out in the host's byte order.
void decode_block(const Handle& handle, const Storage& storage, const Block& block,
                  Buffer& samples);

// Whether encode_block() takes its compression.
bool can_encode(const Storage& storage);

struct EncodedBlock {
  std::string bytes;
  std::string jpeg_tables;
};

// Spoils `samples`.
EncodedBlock encode_block(const Storage& storage, const Block& block, Buffer& samples,
                          uint32_t jpeg_quality);

}  // namespace sureband::cli::tiff

#endif  // SUREBAND_EXAMPLES_CLI_FORMATS_TIFF_BLOCKS_H_
