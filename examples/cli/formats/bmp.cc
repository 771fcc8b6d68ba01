// Windows bitmaps. The new samples go into a copy of the file that they came from, if they fit it.
#include <algorithm>
#include <array>
#include <cstdlib>

#include "examples/cli/error.h"
#include "examples/cli/formats/codec.h"
#include "examples/cli/frame/channels.h"
#include "examples/cli/frame/colour_table.h"
#include "examples/cli/text.h"

namespace sureband::cli {
namespace {

constexpr uint32_t kFileHeaderBytes = 14;
constexpr uint32_t kOs2HeaderBytes = 12;
constexpr uint32_t kInfoHeaderBytes = 40;
constexpr uint32_t kVersion5HeaderBytes = 124;
// Offsets in the file.
constexpr size_t kResolutionAt = 38;
constexpr size_t kMasksAt = 54;
constexpr size_t kColourSpaceAt = 70;
constexpr size_t kProfileAt = 126;

enum Compression : uint32_t { kPlain, kRuns8, kRuns4, kMasks, kMasksWithAlpha = 6 };

uint32_t load(std::string_view file, uint64_t at, size_t bytes) {
  if (at + bytes > file.size()) throw Error("bad BMP: the file is truncated");
  uint32_t value = 0;
  while (bytes > 0)
    value = value << 8 | static_cast<uint8_t>(file[static_cast<size_t>(at) + --bytes]);
  return value;
}

void store(std::string& file, size_t at, size_t bytes, uint64_t value) {
  for (size_t i = 0; i < bytes; ++i) file[at + i] = static_cast<char>(value >> 8 * i);
}

uint32_t rescaled(uint32_t code, uint32_t white, uint32_t new_white) {
  return white == new_white ? code : (code * new_white + white / 2) / white;
}

ColourTable grey_ramp() {
  ColourTable colours;
  for (int level = 0; level < 256; ++level)
    colours.emplace_back().fill(static_cast<uint8_t>(level));
  return colours;
}

// The bits of a pixel that hold one channel.
struct Field {
  explicit Field(uint32_t mask)
      : shift(mask == 0 ? 0 : static_cast<uint32_t>(__builtin_ctz(mask))), white(mask >> shift) {}

  uint32_t shift;
  uint32_t white;
};

struct Header {
  explicit Header(std::string_view file) : size(load(file, kFileHeaderBytes, 4)) {
    const bool os2 = size == kOs2HeaderBytes;
    if (!os2 && size < kInfoHeaderBytes) throw Error("bad BMP: its header is of no known kind");
    end = uint64_t{kFileHeaderBytes} + size;
    samples_at = load(file, 10, 4);
    width = os2 ? load(file, 18, 2) : load(file, 18, 4);
    const int64_t rows = static_cast<int32_t>(os2 ? load(file, 20, 2) : load(file, 22, 4));
    height = static_cast<uint32_t>(std::abs(rows));
    top_down = rows < 0;
    bits = load(file, os2 ? 24 : 28, 2);
    if (!os2) compression = load(file, 30, 4);
    const bool indexed = bits == 1 || bits == 2 || bits == 4 || bits == 8;
    if (indexed && (compression == kPlain || (compression == kRuns8 && bits == 8) ||
                    (compression == kRuns4 && bits == 4))) {
      read_palette(file, os2);
    } else if ((bits == 16 || bits == 24 || bits == 32) &&
               (compression == kPlain || compression == kMasks || compression == kMasksWithAlpha)) {
      read_fields(file);
    } else {
      throw Error("a BMP of " + counted(bits, "bit") + " a pixel with compression " +
                  std::to_string(compression) + " is not supported");
    }
  }

  void read_palette(std::string_view file, bool os2) {
    const uint32_t used = os2 ? 0 : load(file, 46, 4);
    palette.resize(size_t{1} << bits);  // Any that are not listed are black.
    for (size_t i = 0; i < palette.size() && (used == 0 || i < used) && end + 3 <= samples_at;
         ++i) {
      const uint32_t colour = load(file, end, 3);
      end += os2 ? 3 : 4;
      for (size_t c = 0; c < 3; ++c) palette[i][c] = static_cast<uint8_t>(colour >> 8 * (2 - c));
    }
  }

  void read_fields(std::string_view file) {
    std::array<uint32_t, 4> masks = {0xFF0000, 0xFF00, 0xFF, 0};
    if (bits == 16) masks = {0x7C00, 0x3E0, 0x1F, 0};
    if (compression != kPlain) {
      const size_t count = size >= 56 || compression == kMasksWithAlpha ? 4 : 3;
      for (size_t c = 0; c < count; ++c) masks[c] = load(file, kMasksAt + 4 * c, 4);
      end = std::max<uint64_t>(end, kMasksAt + 4 * count);
    }
    uint64_t taken = ~uint64_t{0} << bits;
    for (size_t c = 0; c < (masks[3] != 0 ? 4 : 3); ++c) {
      const uint32_t white = fields.emplace_back(masks[c]).white;
      if (white == 0 || white > 65535 || (white & (white + 1)) != 0 || (taken & masks[c]) != 0) {
        throw Error("bad BMP: its colour masks are not separate runs of bits");
      }
      taken |= masks[c];
    }
  }

  [[nodiscard]] bool has_runs() const { return compression == kRuns8 || compression == kRuns4; }
  // Whether a palette's indices are levels, which can be denoised as they are.
  [[nodiscard]] bool indexes_levels() const { return is_ramp(palette); }
  [[nodiscard]] uint64_t row_bytes() const { return (uint64_t{width} * bits + 31) / 32 * 4; }
  [[nodiscard]] uint32_t stored_row(uint32_t y) const { return top_down ? y : height - 1 - y; }
  [[nodiscard]] size_t row_at(uint32_t y) const {
    return static_cast<size_t>(samples_at + stored_row(y) * row_bytes());
  }

  uint32_t size, samples_at = 0, width = 0, height = 0, bits = 0, compression = kPlain;
  uint64_t end = 0;  // Of the header, with its masks or its palette.
  bool top_down = false;
  ColourTable palette;
  std::vector<Field> fields;  // Red, green, blue and any alpha, if there is no palette.
};

// The `place`th index in a run of bytes that are filled from their highest bits down.
uint8_t index_at(std::string_view file, uint64_t start, uint64_t place, uint32_t bits) {
  const uint32_t byte = load(file, start + place * bits / 8, 1);
  return static_cast<uint8_t>(byte >> (8 - bits - place * bits % 8) & ((1U << bits) - 1));
}

// A byte for each pixel, in the file's order of rows. Pixels that the runs skip are 0.
std::vector<uint8_t> decode_runs(std::string_view file, const Header& header) {
  std::vector<uint8_t> indices(size_t{header.width} * header.height);
  uint64_t x = 0;
  for (uint64_t at = header.samples_at, y = 0; y < header.height;) {
    const uint32_t count = load(file, at, 1);
    const uint32_t code = load(file, at + 1, 1);
    at += 2;
    const auto put = [&](uint8_t index) {
      if (x < header.width) indices[static_cast<size_t>(y * header.width + x++)] = index;
    };
    if (count != 0) {  // The next byte, over and over.
      for (uint32_t i = 0; i < count; ++i)
        put(index_at(file, at - 1, i % (8 / header.bits), header.bits));
    } else if (code == 0) {  // The end of a row.
      x = 0;
      ++y;
    } else if (code == 1) {  // The end of the picture.
      break;
    } else if (code == 2) {  // A jump.
      x += load(file, at, 1);
      y += load(file, at + 1, 1);
      at += 2;
    } else {  // So many indices as they are, in whole words.
      for (uint32_t i = 0; i < code; ++i) put(index_at(file, at, i, header.bits));
      at += (code * header.bits + 15) / 16 * 2;
    }
  }
  return indices;
}

Shape shape_for(const Header& header) {
  const auto is_grey = [](const auto& colour) {
    return colour[0] == colour[1] && colour[1] == colour[2];
  };
  const auto is_deep = [](const Field& field) { return field.white > 255; };
  const ColourTable& palette = header.palette;
  const std::vector<Field>& fields = header.fields;
  auto channels = static_cast<uint32_t>(fields.size());
  if (!palette.empty()) {
    channels =
        header.indexes_levels() || std::all_of(palette.begin(), palette.end(), is_grey) ? 1 : 3;
  }
  return Shape::picture(header.width, header.height, channels,
                        std::any_of(fields.begin(), fields.end(), is_deep) ? 65535 : 255);
}

void read_indexed(std::string_view file, const Header& header, Frame& frame) {
  const std::vector<uint8_t> runs =
      header.has_runs() ? decode_runs(file, header) : std::vector<uint8_t>();
  const bool levels = header.indexes_levels();
  const size_t channels = frame.shape().is_rgb() ? 3 : 1;
  for (uint32_t y = 0; y < header.height; ++y) {
    for (size_t x = 0; x < header.width; ++x) {
      const uint8_t index = runs.empty() ? index_at(file, header.row_at(y), x, header.bits)
                                         : runs[size_t{header.stored_row(y)} * header.width + x];
      std::copy_n(levels ? &index : header.palette[index].data(), channels,
                  frame.row(y) + x * channels);
    }
  }
  Metadata& metadata = frame.metadata();
  if (levels && header.palette != grey_ramp()) metadata.colour_table = header.palette;
  if (!levels) metadata.lose(Occasion::same_type, "palette, since denoising makes new colours");
  if (levels && header.has_runs()) metadata.lose(Occasion::same_type, "run-length coding");
}

void read_direct(std::string_view file, const Header& header, Frame& frame) {
  const size_t bytes = header.bits / 8;
  size_t index = 0;
  for (uint32_t y = 0; y < header.height; ++y) {
    for (size_t x = 0; x < header.width; ++x) {
      const uint32_t pixel = load(file, header.row_at(y) + x * bytes, bytes);
      for (const Field& field : header.fields) {
        frame.set_code(index++, rescaled(pixel >> field.shift & field.white, field.white,
                                         frame.shape().white));
      }
    }
  }
}

void decode(std::string_view file, Frame& frame) {
  const Header header(file);
  const Shape shape = shape_for(header);
  static_cast<void>(Arrangement(shape));
  constexpr uint64_t kLongestRun = 256;
  const uint64_t bytes = header.row_bytes() * header.height;
  check_claim(shape, header.samples_at + bytes / (header.has_runs() ? kLongestRun : 1),
              file.size());
  if (header.samples_at < header.end) {
    throw Error("bad BMP: its samples start within its header");
  }
  frame.reshape(shape);
  (header.palette.empty() ? read_direct : read_indexed)(file, header, frame);
  frame.metadata().bmp_file = file;
  if (header.size >= kVersion5HeaderBytes && file.substr(kColourSpaceAt, 4) == "DEBM") {
    const uint64_t at = uint64_t{kFileHeaderBytes} + load(file, kProfileAt, 4);
    frame.metadata().icc_profile = file.substr(
        static_cast<size_t>(std::min<uint64_t>(at, file.size())), load(file, kProfileAt + 4, 4));
  }
}

// With room for the frame's samples: 8-bit levels, 24-bit colour, or 32 bits with alpha.
std::string blank_file(const Frame& frame, const std::string& name) {
  const Shape& shape = frame.shape();
  const Metadata& metadata = frame.metadata();
  const std::string& old = metadata.bmp_file;
  const std::string profile = old.empty() ? "" : metadata.icc_profile;
  const uint32_t bits = shape.has_alpha() ? 32 : (shape.is_rgb() ? 24 : 8);
  const ColourTable palette = metadata.colour_table.empty() ? grey_ramp() : metadata.colour_table;
  const uint32_t header_bytes =
      shape.has_alpha() || !profile.empty() ? kVersion5HeaderBytes : kInfoHeaderBytes;
  const size_t palette_at = kFileHeaderBytes + header_bytes;
  const size_t samples_at = palette_at + (bits == 8 ? 4 * palette.size() : 0);
  const uint64_t sample_bytes = (uint64_t{shape.width} * bits + 31) / 32 * 4 * shape.height;
  const uint64_t end = samples_at + sample_bytes;
  if (end + profile.size() > INT32_MAX)
    throw Error(name + ": BMP cannot hold over 2 GiB; use .tif");

  std::string file = "BM";
  file.resize(static_cast<size_t>(end));
  file += profile;
  store(file, 2, 4, file.size());
  store(file, 10, 4, samples_at);
  store(file, kFileHeaderBytes, 4, header_bytes);
  store(file, 18, 4, shape.width);
  store(file, 22, 4, shape.height);
  store(file, 26, 2, 1);  // One plane.
  store(file, 28, 2, bits);
  store(file, 30, 4, shape.has_alpha() ? kMasks : kPlain);
  store(file, 34, 4, sample_bytes);
  if (!old.empty() && Header(old).size != kOs2HeaderBytes)
    old.copy(&file[kResolutionAt], 8, kResolutionAt);
  for (size_t i = 0; bits == 8 && i < palette.size(); ++i) {
    for (size_t c = 0; c < 3; ++c) store(file, palette_at + 4 * i + 2 - c, 1, palette[i][c]);
  }
  if (header_bytes == kInfoHeaderBytes) return file;
  constexpr std::array<uint32_t, 4> kUsualMasks = {0xFF0000, 0xFF00, 0xFF, 0xFF000000};
  for (size_t c = 0; shape.has_alpha() && c < 4; ++c)
    store(file, kMasksAt + 4 * c, 4, kUsualMasks[c]);
  file.replace(kColourSpaceAt, 4,
               profile.empty() ? "BGRs" : "DEBM");  // "sRGB" or "MBED", backwards.
  if (!profile.empty()) store(file, kProfileAt, 4, end - kFileHeaderBytes);
  store(file, kProfileAt + 4, 4, profile.size());
  return file;
}

void encode(const Frame& frame, const WriteSettings& settings, Sink& sink) {
  const auto fits = [](const Header& old) {
    return old.palette.empty() || (old.indexes_levels() && !old.has_runs());
  };
  const std::string& old = frame.metadata().bmp_file;
  std::string file = !old.empty() && fits(Header(old)) ? old : blank_file(frame, settings.name);
  const Header header(file);
  const Shape& shape = frame.shape();
  PictureRows rows(frame, full_white(shape));
  const size_t channels = rows.channels();
  const size_t bytes = header.bits / 8;
  for (uint32_t y = 0; y < header.height; ++y) {
    const uint8_t* row = rows.row(y);
    for (size_t x = 0, at = header.row_at(y); x < header.width; ++x, at += bytes) {
      uint32_t pixel = header.fields.empty() ? row[x] : load(file, at, bytes);
      for (size_t c = 0; c < header.fields.size(); ++c) {
        const Field& field = header.fields[c];
        const size_t channel = channels == 2 ? c / 3 : c;  // Grey with alpha becomes RGBA.
        const uint32_t code = Frame::load_code(row, x * channels + channel, shape.sample_bytes());
        pixel = (pixel & ~(field.white << field.shift)) |
                rescaled(code, full_white(shape), field.white) << field.shift;
      }
      store(file, at, bytes, pixel);
    }
  }
  sink.write(file);
}

}  // namespace

std::unique_ptr<Reader> bmp_reader(Input& input) { return single_picture_reader(decode, input); }

std::unique_ptr<Writer> bmp_writer(Sink& sink, const WriteSettings& settings) {
  return frame_by_frame_writer(encode, sink, settings);
}

}  // namespace sureband::cli
