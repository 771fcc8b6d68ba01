// LibRaw does the decoding, but offers it only for whole files, and then also applies the file's
// tables and its own knowledge of the camera. So each stream is wrapped in a DNG that says nothing
// else, and comes back as the numbers that were stored.
#include "examples/cli/formats/tiff/lossless_jpeg.h"

#include "examples/cli/error.h"

#if SUREBAND_HAVE_LIBRAW

#include <libraw/libraw.h>
#include <tiff.h>

#include <algorithm>
#include <memory>
#include <string>

#include "examples/cli/formats/tiff/structure.h"
#include "examples/cli/text.h"

namespace sureband::cli::tiff {
namespace {

[[noreturn]] void refuse(const std::string& cause) {
  throw Error("bad DNG: its lossless JPEG " + cause);
}

// LibRaw does not say how many samples it found, and would leave the others black.
uint64_t count_samples(std::string_view stream) {
  constexpr uint32_t kStartOfImage = 0xFFD8;
  constexpr uint32_t kLosslessFrame = 0xFFC3;
  constexpr uint32_t kStartOfScan = 0xFFDA;
  const auto byte = [&](size_t at) -> uint32_t {
    if (at >= stream.size()) refuse("is truncated");
    return as_bytes(stream)[at];
  };
  const auto word = [&](size_t at) { return byte(at) << 8 | byte(at + 1); };
  if (word(0) != kStartOfImage) refuse("does not start with a JPEG marker");
  uint64_t pixels = 0;
  uint32_t components = 0;
  size_t at = 2;
  for (; word(at) != kStartOfScan; at += 2 + word(at + 2)) {
    const uint32_t marker = word(at);
    if (marker < 0xFFC0 || word(at + 2) < 2) refuse("has a damaged header");
    if (marker < kLosslessFrame) throw Error("this DNG is compressed with lossy JPEG");
    if (marker != kLosslessFrame) continue;
    pixels = uint64_t{word(at + 5)} * word(at + 7);
    components = byte(at + 9);
    for (size_t i = 0; i < components; ++i) {
      if (byte(at + 11 + 3 * i) != 0x11) refuse("has subsampled components");
    }
  }
  if (byte(at + 4) != components) refuse("does not have all its components in one scan");
  const size_t predictor = at + 5 + 2 * size_t{components};
  if (byte(predictor) < 1 || byte(predictor) > 7) refuse("has an unknown predictor");
  if (byte(predictor + 2) != 0) refuse("drops low bits by a point transform");
  return pixels * components;
}

std::string wrap(std::string_view stream, uint32_t width, uint32_t height) {
  struct Field {
    uint32_t tag, type, count, value;
  };
  constexpr uint32_t kByteType = 1;
  constexpr uint32_t kStreamOffset = 256;
  const Field fields[] = {{TIFFTAG_IMAGEWIDTH, kLongType, 1, width},
                          {TIFFTAG_IMAGELENGTH, kLongType, 1, height},
                          {TIFFTAG_BITSPERSAMPLE, kShortType, 1, 16},
                          {TIFFTAG_COMPRESSION, kShortType, 1, COMPRESSION_JPEG},
                          {TIFFTAG_PHOTOMETRIC, kShortType, 1, PHOTOMETRIC_CFA},
                          {TIFFTAG_MAKE, TIFF_ASCII, 2, '-'},
                          {TIFFTAG_STRIPOFFSETS, kLongType, 1, kStreamOffset},
                          {TIFFTAG_SAMPLESPERPIXEL, kShortType, 1, 1},
                          {TIFFTAG_CFAREPEATPATTERNDIM, kShortType, 2, 0x00020002},
                          {TIFFTAG_CFAPATTERN, kByteType, 4, 0x02010100},
                          {TIFFTAG_DNGVERSION, kByteType, 4, 0x00000401}};
  std::string file("II*\0\x08\0\0\0", 8);
  const Structure little_endian("II");
  file += little_endian.encode(std::size(fields), 2);
  for (const Field& field : fields) {
    file += little_endian.encode(field.tag, 2) + little_endian.encode(field.type, 2) +
            little_endian.encode(field.count, 4) + little_endian.encode(field.value, 4);
  }
  file.resize(kStreamOffset);
  return file.append(stream);
}

}  // namespace

std::vector<uint16_t> decode_lossless_jpeg(std::string_view stream, uint32_t width, uint32_t rows) {
  const uint64_t count = count_samples(stream);
  if (count < uint64_t{width} * rows || count % width != 0) {
    refuse("has " + counted(count, "sample") + " for a block of " + size_text(width, rows));
  }
  if (count > uint64_t{8} * stream.size()) refuse("is truncated");  // Each takes a bit or more.

  // LibRaw fills the wrapper's rows in order, so any shape with room will do, if its sides are
  // from 22 to 64000. A prime width cannot meet its special case for streams of several components.
  constexpr uint64_t kMostRows = 60000;
  const uint32_t columns = count <= 251 * kMostRows ? 251 : 32749;
  if (count > columns * kMostRows) refuse("has a block that is too large");
  const auto height = std::max(static_cast<uint32_t>(count / columns + 1), 32U);
  std::string file = wrap(stream, columns, height);

  const auto decoder = std::make_unique<LibRaw>();
  decoder->set_dataerror_handler([](auto...) {}, nullptr);  // The default one prints.
  const bool decoded = decoder->open_buffer(file.data(), file.size()) == LIBRAW_SUCCESS &&
                       decoder->unpack() == LIBRAW_SUCCESS && decoder->error_count() == 0;
  const uint16_t* samples = decoder->imgdata.rawdata.raw_image;
  const libraw_image_sizes_t& sizes = decoder->imgdata.sizes;
  if (!decoded || samples == nullptr || sizes.raw_pitch != 2 * columns ||
      sizes.raw_height != height) {
    refuse("is damaged or truncated");
  }
  return {samples, samples + size_t{width} * rows};
}

}  // namespace sureband::cli::tiff

#else

std::vector<uint16_t> sureband::cli::tiff::decode_lossless_jpeg(std::string_view /*stream*/,
                                                                uint32_t /*width*/,
                                                                uint32_t /*rows*/) {
  throw Error("this build cannot read a DNG's lossless JPEG, because LibRaw was absent");
}

#endif
