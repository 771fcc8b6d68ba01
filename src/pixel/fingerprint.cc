#include "src/pixel/fingerprint.h"

#include <cstring>

namespace sureband::detail {

uint64_t fingerprint(const Geometry& geometry, const Source& source) {
  constexpr int kRowsApart = 8;
  // A product carries a bit only upward, so the rotation brings the high bits down again.
  const auto mixed = [](uint64_t hash, uint64_t word) {
    return ((hash << 23 | hash >> 41) ^ word) * 0x9E3779B97F4A7C15U;
  };
  uint64_t hash = 0;
  for (int plane = 0; plane < geometry.plane_count; ++plane) {
    const size_t bytes = geometry.row_bytes[plane];
    for (int y = 0; y < geometry.height; y += kRowsApart * geometry.plane_scale_y[plane]) {
      const auto* const row = row_start<const uint8_t>(geometry, source, plane, y);
      size_t x = 0;
      for (uint64_t word = 0; x + sizeof word <= bytes; x += sizeof word) {
        std::memcpy(&word, row + x, sizeof word);
        hash = mixed(hash, word);
      }
      for (; x < bytes; ++x) hash = mixed(hash, row[x]);
    }
  }
  return hash | 1;
}

}  // namespace sureband::detail
