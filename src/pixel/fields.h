// How a stored row divides into components. Every reader and writer of rows asks here, so that
// nothing outside this folder needs to know one layout from another.
#ifndef SUREBAND_SRC_PIXEL_FIELDS_H_
#define SUREBAND_SRC_PIXEL_FIELDS_H_

#include "src/pixel/layouts.h"

namespace sureband::detail {

// Which bytes of a stored row are a group's. In packed 4:2:2, luma and chroma take turns.
enum class OwnBytes : uint8_t { all, even, odd };

// The samples that one of the caller's planes holds for each of a group's columns.
struct Fields {
  // For samples of 8 bits: the bytes from one column to the next, and where a field lies in them.
  [[nodiscard]] int column_bytes() const { return own_bytes == OwnBytes::all ? count : 2 * count; }
  [[nodiscard]] int byte_of(int field) const {
    return own_bytes == OwnBytes::all ? field : 2 * field + (own_bytes == OwnBytes::odd ? 1 : 0);
  }

  int plane = 0;
  int count = 1;
  const uint8_t* components = nullptr;  // Of the group, in the order that they are stored.
  OwnBytes own_bytes = OwnBytes::all;
  bool is_csi2p = false;      // The row must first be expanded to words.
  bool in_high_bits = false;  // Of a word; otherwise a value is in its low bits.
};

// The number of the caller's planes that a group is spread over.
inline int stored_planes(const Geometry& geometry, int group) {
  const bool planar = facts_of(geometry.format.layout).storage == Storage::planar;
  return planar ? geometry.groups[group].components : 1;
}

// `index` is below stored_planes().
inline Fields fields_of(const Geometry& geometry, int group, int index, int frame_row) {
  static constexpr uint8_t kLuma[SUREBAND_MAX_COMPONENTS] = {};
  const LayoutFacts& facts = facts_of(geometry.format.layout);
  Fields fields;
  fields.count = geometry.groups[group].components;
  fields.components = group + 1 < geometry.group_count ? kLuma : facts.order;
  if (facts.storage == Storage::planar) {
    fields.count = 1;
    fields.plane = group + index;
    fields.components += index;
  } else if (facts.storage == Storage::semi_planar) {
    fields.plane = group;
  } else if (facts.storage == Storage::packed_422) {
    fields.own_bytes = (group == 0) == facts.chroma_first ? OwnBytes::odd : OwnBytes::even;
  } else if (facts.family == Family::bayer) {
    fields.count = 2;
    if (frame_row % 2 != 0) fields.components += 2;
  }
  fields.is_csi2p = facts.storage == Storage::csi2p;
  fields.in_high_bits = fields.is_csi2p || (kAllFormats && geometry.format.layout == Layout::p010);
  return fields;
}

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_PIXEL_FIELDS_H_
