#include "src/pixel/depth.h"

#include <cstring>

#include "src/base/integer.h"
#include "src/pixel/layouts.h"

namespace sureband::detail {
namespace {

// Odd, so that both kinds of Bayer row are read.
constexpr int kRowsApart = 7;

bool has_spare_high_bits(const Format& format) {
  return kAllFormats && format.bits > 8 && format.bits < 16 && format.layout != Layout::p010 &&
         facts_of(format.layout).storage != Storage::csi2p;
}

uint32_t word_at(const uint8_t* bytes) { return bytes[0] | uint32_t{bytes[1]} << 8; }

uint32_t union_of_words(const uint8_t* row, size_t bytes) {
  uint64_t all = 0;
  size_t i = 0;
  for (uint64_t four = 0; i + sizeof four <= bytes; i += sizeof four) {
    std::memcpy(&four, row + i, sizeof four);
    all |= four;
  }
  for (; i < bytes; i += 2) all |= word_at(row + i);
  all |= all >> 32;
  return static_cast<uint32_t>(all | all >> 16) & 0xFFFF;
}

}  // namespace

void DepthWatch::watch(const Geometry& geometry, const Source& source, int first, int count) {
  if (!has_spare_high_bits(geometry.format)) return;
  const size_t bytes = geometry.row_bytes[0];
  for (int y = round_up(first, kRowsApart); y < first + count; y += kRowsApart) {
    const auto* const row = row_start<const uint8_t>(geometry, source, 0, y);
    seen_ += bytes / 2;
    const uint32_t all = union_of_words(row, bytes);
    if (all >> geometry.format.bits == 0) continue;
    bits_set_ |= all;
    for (size_t i = 0; i < bytes; i += 2) above_ += word_at(row + i) >> geometry.format.bits != 0;
  }
}

void DepthWatch::describe(const Geometry& geometry, Report& report) const {
  report.above_depth = 0;
  report.likely_bits = geometry.format.bits;
  if (!kAllFormats || above_ == 0) return;
  report.above_depth = static_cast<float>(above_) / static_cast<float>(seen_);
  // Low bits that are never set mean values in the high bits, however dark the picture.
  uint32_t bits = (bits_set_ & 3) == 0 ? 16 : 10;
  while (bits_set_ >> bits != 0) bits += 2;
  report.likely_bits = bits;
}

}  // namespace sureband::detail
