#include "examples/cli/formats/png_chunks.h"

#include <zlib.h>

#include <algorithm>
#include <array>
#include <utility>

#include "examples/cli/error.h"
#include "examples/cli/formats/exif.h"
#include "examples/cli/text.h"

namespace sureband::cli {
namespace {

constexpr size_t kMaxProfileBytes = size_t{64} << 20;

// An iCCP chunk is a name, a zero, the compression method (zero), and a zlib stream.
std::string unpack_profile(std::string_view chunk) {
  const size_t name_length = chunk.find('\0');
  if (name_length != std::string_view::npos && name_length + 2 < chunk.size()) {
    chunk.remove_prefix(name_length + 2);
    for (size_t room = 65536; room <= kMaxProfileBytes; room *= 4) {
      std::string profile(room, '\0');
      uLongf length = room;
      const int result = uncompress(reinterpret_cast<Bytef*>(profile.data()), &length,
                                    as_bytes(chunk), chunk.size());
      if (result == Z_OK) return profile.substr(0, length);
      if (result != Z_BUF_ERROR) break;
    }
  }
  throw Error("bad PNG: its ICC profile is damaged, or larger than 64 MiB");
}

std::string pack_profile(std::string_view profile) {
  uLongf length = compressBound(profile.size());
  std::string packed(length, '\0');
  if (compress(reinterpret_cast<Bytef*>(packed.data()), &length, as_bytes(profile),
               profile.size()) != Z_OK) {
    throw Error("cannot compress the ICC profile");
  }
  return std::string("ICC profile") + '\0' + '\0' + packed.substr(0, length);
}

// A small fourth letter marks a chunk that stays true when the pixels change. So do these.
bool survives_denoising(std::string_view name) {
  constexpr std::array kKnown = {"PLTE", "bKGD", "cHRM", "cICP", "cLLI", "gAMA", "iCCP", "mDCV",
                                 "pCAL", "sBIT", "sCAL", "sPLT", "sRGB", "sTER", "tIME", "tRNS"};
  return name[3] >= 'a' || std::find(kKnown.begin(), kKnown.end(), name) != kKnown.end();
}

uint32_t load_word(std::string_view bytes) {
  uint32_t word = 0;
  for (const char byte : bytes.substr(0, 4)) word = word << 8 | static_cast<uint8_t>(byte);
  return word;
}

void keep_chunk(const std::string& name, std::string_view bytes, Metadata& metadata) {
  if (name == "acTL") throw Error("an animated PNG would lose its frames; pipe it in as Y4M");
  if (!survives_denoising(name)) {
    return metadata.lose(Occasion::same_type, name + " chunk, which depends on the old samples");
  }
  if (name == "iCCP") metadata.icc_profile = unpack_profile(bytes);
  if (name == "eXIf") {
    metadata.exif = bytes;
    metadata.orientation = exif_orientation(bytes);
  }
  if (name == "iTXt" && starts_with(bytes, "XML:com.adobe.xmp")) {
    metadata.lose(Occasion::other_type, "XMP data");
  }
  metadata.png.chunks.push_back({name, std::string(bytes)});
}

}  // namespace

void read_png_chunks(std::string_view file, Metadata& metadata) {
  constexpr size_t kSignatureBytes = 8;
  constexpr size_t kFramingBytes = 12;  // A length, a name and a checksum.
  bool after_samples = false;
  for (file.remove_prefix(kSignatureBytes); file.size() >= kFramingBytes;) {
    const size_t length = std::min<size_t>(load_word(file), file.size() - kFramingBytes);
    const std::string_view body = file.substr(4, 4 + length);
    const uint32_t checksum = load_word(file.substr(8 + length));
    file.remove_prefix(kFramingBytes + length);
    const std::string name(body.substr(0, 4));
    if (name == "IDAT" && !std::exchange(after_samples, true))
      metadata.png.chunks.push_back({name, {}});
    if (name == "IHDR" || name == "IDAT" || name == "IEND") continue;
    if (crc32_z(0, as_bytes(body), body.size()) == checksum) {
      keep_chunk(name, body.substr(4), metadata);
    } else {
      metadata.lose(Occasion::always, name + " chunk, which is damaged");
    }
  }
}

void drop_png_palette(const ColourTable& palette, bool has_alpha, Metadata& metadata) {
  metadata.lose(Occasion::same_type, "palette, since denoising makes new colours; it becomes RGB");
  std::vector<Block<std::string>> kept;
  for (auto& [name, bytes] : metadata.png.chunks) {
    if (name == "PLTE" || name == "tRNS") continue;
    if (name == "sBIT" && has_alpha) bytes += '\x08';
    if (name == "bKGD" && bytes.size() == 1 && static_cast<uint8_t>(bytes[0]) < palette.size()) {
      const auto& colour = palette[static_cast<uint8_t>(bytes[0])];
      bytes.clear();
      for (const uint8_t code : colour) bytes += {'\0', static_cast<char>(code)};
    }
    kept.push_back({name, std::move(bytes)});
  }
  metadata.png.chunks = std::move(kept);
}

std::vector<Block<std::string>> png_chunks_to_write(const Metadata& metadata) {
  std::vector<Block<std::string>> chunks = metadata.png.chunks;
  if (!chunks.empty()) return chunks;
  if (!metadata.icc_profile.empty()) chunks.push_back({"iCCP", pack_profile(metadata.icc_profile)});
  if (std::string exif = exif_to_write(metadata); !exif.empty()) {
    chunks.push_back({"eXIf", std::move(exif)});
  }
  chunks.push_back({"IDAT", {}});
  return chunks;
}

}  // namespace sureband::cli
