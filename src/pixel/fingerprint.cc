#include "src/pixel/fingerprint.h"

#include <cstring>

namespace sureband::detail {

uint64_t fingerprint(const Geometry& geometry, const Source& source) {
  constexpr int kRowsApart = 8;
  // A product carries a bit only upward, so the rotation brings the high bits down again.
  const auto mixed = [](uint64_t hash, uint64_t word) {
    return ((hash << 23 | hash >> 41) ^ word) * 0x9E3779B97F4A7C15U;
  };
  const auto word_at = [](const uint8_t* bytes) {
    uint64_t word = 0;
    std::memcpy(&word, bytes, sizeof word);
    return word;
  };
  // Two words are hashed side by side, since each product must wait for the one before it.
  uint64_t even = 0;
  uint64_t odd = 0;
  for (int plane = 0; plane < geometry.plane_count; ++plane) {
    const size_t bytes = geometry.row_bytes[plane];
    for (int y = 0; y < geometry.height; y += kRowsApart * geometry.plane_scale_y[plane]) {
      const auto* const row = row_start<const uint8_t>(geometry, source, plane, y);
      size_t x = 0;
      for (; x + 16 <= bytes; x += 16) {
        even = mixed(even, word_at(row + x));
        odd = mixed(odd, word_at(row + x + 8));
      }
      for (; x < bytes; ++x) even = mixed(even, row[x]);
    }
  }
  return mixed(mixed(0, even), odd) | 1;
}

}  // namespace sureband::detail
