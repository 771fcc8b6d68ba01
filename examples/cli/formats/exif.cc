#include "examples/cli/formats/exif.h"

#include "examples/cli/text.h"

namespace sureband::cli {

// Unlike tiff::Structure, this reads a directory that is cut short as far as it goes.
uint16_t exif_orientation(std::string_view exif) {
  const bool little_endian = starts_with(exif, "II");
  if (!little_endian && !starts_with(exif, "MM")) return 0;
  // Zero past the end.
  const auto number = [&](uint64_t offset, size_t bytes) {
    uint32_t value = 0;
    for (size_t i = 0; i < bytes && offset + bytes <= exif.size(); ++i) {
      const size_t place = static_cast<size_t>(offset) + (little_endian ? bytes - 1 - i : i);
      value = value << 8 | static_cast<uint8_t>(exif[place]);
    }
    return value;
  };
  constexpr uint32_t kOrientationTag = 0x112;
  constexpr uint32_t kLongType = 4;
  constexpr uint64_t kEntryBytes = 12;
  const uint64_t directory = number(4, 4);
  const uint32_t entries = number(directory, 2);
  for (uint32_t i = 0; i < entries; ++i) {
    const uint64_t entry = directory + 2 + i * kEntryBytes;
    if (entry + kEntryBytes > exif.size()) break;
    if (number(entry, 2) != kOrientationTag) continue;
    const uint32_t value = number(entry + 8, number(entry + 2, 2) == kLongType ? 4 : 2);
    return value <= 8 ? static_cast<uint16_t>(value) : 0;
  }
  return 0;
}

std::string exif_to_write(const Metadata& metadata) {
  if (!metadata.exif.empty() || metadata.orientation <= 1) return metadata.exif;
  const auto orientation = static_cast<char>(metadata.orientation);
  // clang-format off
  return {'I', 'I', 42, 0, 8, 0, 0, 0,                       // The directory is at byte 8
          1, 0,                                              // and has one entry:
          0x12, 1, 3, 0, 1, 0, 0, 0, orientation, 0, 0, 0,   // the orientation, one short.
          0, 0, 0, 0};                                       // No directory follows.
  // clang-format on
}

}  // namespace sureband::cli
