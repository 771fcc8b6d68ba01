#include "examples/cli/formats/tiff/lossless_picture.h"

#include <algorithm>

#include "examples/cli/error.h"
#include "examples/cli/formats/tiff/lossless_jpeg.h"
#include "examples/cli/formats/tiff/samples.h"

namespace sureband::cli::tiff {

LosslessPicture::LosslessPicture(const Handle& handle, std::string_view file, const Storage& stored)
    : file_(file), stored_(stored), strip_(stored) {
  strip_.compression = COMPRESSION_NONE;
  strip_.tiled = false;
  strip_.block_width = strip_.width;
  strip_.block_height = strip_.height;
  handle.require(strip_.row_bytes() <= (kMaxFrameBytes >> 1) / strip_.height);
  stored_.for_each_block([&](const Block& block) {
    const uint64_t offset = TIFFGetStrileOffset(handle.get(), block.index);
    if (offset == 0 || offset >= file.size()) throw Error("bad DNG: a strip or tile is missing");
    const uint64_t bytes = TIFFGetStrileByteCount(handle.get(), block.index);
    extents_.push_back({offset, std::min<uint64_t>(bytes, file.size() - offset)});
  });
}

void LosslessPicture::decode(Buffer& strip) const {
  strip.resize(static_cast<size_t>(strip_.row_bytes() * strip_.height));
  std::fill_n(strip.data(), strip.size(), 0);
  SampleCoding coding;
  coding.bits = stored_.bits;
  stored_.for_each_block([&](const Block& block) {
    const Extent extent = extents_[block.index];
    const std::vector<uint16_t> codes = decode_lossless_jpeg(
        file_.substr(static_cast<size_t>(extent.offset), static_cast<size_t>(extent.bytes)),
        stored_.block_width, block.rows);
    for (size_t y = 0; y < std::min(block.rows, stored_.height - block.y); ++y) {
      uint8_t* row = strip.data() + (block.y + y) * strip_.row_bytes();
      for (size_t x = 0; x < std::min(stored_.block_width, stored_.width - block.x); ++x) {
        const uint32_t code = codes[y * stored_.block_width + x];
        if (code >> stored_.bits != 0) throw Error("bad DNG: a sample exceeds its BitsPerSample");
        coding.store(row, block.x + x, code);
      }
    }
  });
}

}  // namespace sureband::cli::tiff
