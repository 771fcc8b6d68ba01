#include "src/live/porter.h"

#include <algorithm>
#include <cstring>

#include "src/base/integer.h"
#include "src/live/transfer.h"
#include "src/pixel/csi2p.h"

namespace sureband::detail::live {
namespace {

// The plane of each component, as Shapes orders them.
constexpr int kRgbPlanes[] = {0, 2, 1, 3};
constexpr int kBayerPlanes[] = {0, 3, 2, 1};

const LayoutFacts& facts(const Geometry& geometry) { return facts_of(geometry.format.layout); }

bool is_csi2p(const Geometry& geometry) { return facts(geometry).storage == Storage::csi2p; }

[[maybe_unused]] Depth depth_of(const Geometry& geometry) {
  return {static_cast<int>(geometry.format.bits),
          geometry.format.layout == Layout::p010 || is_csi2p(geometry)};
}

}  // namespace

Porter::Porter(const Geometry& geometry, Target target, Arena& arena)
    : geometry_(&geometry), target_(target) {
  if (geometry.family == Family::gray && geometry.format.bits == 8) return;
  const size_t stored = std::max(geometry.row_bytes[0], geometry.row_bytes[1]);
  const int bytes = is_csi2p(geometry) ? 2 * geometry.width : static_cast<int>(stored);
  // Whole vectors of each of four fields may run this far past a row's end.
  spare_ = Rows(2, bytes + 3 * kVectorBytes, arena);
}

Porter::Fields Porter::fields_of(int stored_plane, int frame_row, const Plane* planes) const {
  const Geometry& geometry = *geometry_;
  const LayoutFacts& layout = facts(geometry);
  const bool luma = geometry.group_count > 1 && stored_plane == 0;
  const Group& group = geometry.groups[luma ? 0 : geometry.group_count - 1];
  const bool bayer = geometry.family == Family::bayer;
  const bool planar = layout.storage == Storage::planar;
  const uint8_t* order = layout.order;
  if (bayer) order += 2 * (frame_row % 2);
  if (planar && stored_plane == 2) ++order;
  Fields fields{{}, planar ? 1 : bayer ? 2 : group.components, group.width};
  for (int i = 0; i < fields.count; ++i) {
    const int plane = luma                             ? 0
                      : bayer                          ? kBayerPlanes[order[i]]
                      : geometry.family == Family::rgb ? kRgbPlanes[order[i]]
                                                       : geometry.group_count - 1 + order[i];
    fields.rows[i] = planes[plane].row(frame_row >> (group.scale_y - 1));
  }
  return fields;
}

void Porter::take(const Source& source, int frame_row, const Plane* planes) const {
  const Geometry& geometry = *geometry_;
  for (int p = 0; p < geometry.plane_count; ++p) {
    if ((frame_row & (geometry.plane_scale_y[p] - 1)) != 0) continue;
    const auto* stored = row_start<const uint8_t>(geometry, source, p, frame_row);
    if constexpr (!kAllFormats) {
      std::memcpy(planes[0].row(frame_row), stored, geometry.row_bytes[p]);
    } else if (facts(geometry).storage == Storage::packed_422) {
      unpack_422(stored, frame_row, planes);
    } else {
      unpack(stored, geometry.row_bytes[p], fields_of(p, frame_row, planes));
    }
  }
}

void Porter::write(const Plane* planes, int frame_row, bool starts,
                   const Destination& destination) const {
  const Geometry& geometry = *geometry_;
  for (int p = 0; p < geometry.plane_count; ++p) {
    if (!starts && (frame_row & (geometry.plane_scale_y[p] - 1)) != 0) continue;
    auto* stored = row_start<uint8_t>(geometry, destination, p, frame_row);
    if constexpr (!kAllFormats) {
      std::memcpy(stored, planes[0].row(frame_row), geometry.row_bytes[p]);
    } else if (facts(geometry).storage == Storage::packed_422) {
      pack_422(planes, frame_row, stored);
    } else {
      pack(fields_of(p, frame_row, planes), stored, geometry.row_bytes[p]);
    }
  }
}

const uint8_t* Porter::share_of(const Source& source, const Shapes& shapes, int plane,
                                int pair) const {
  const Geometry& geometry = *geometry_;
  const int stored = std::min(plane, geometry.plane_count - 1);
  const int sharing = stored + 1 < geometry.plane_count ? 1 : shapes.count - stored;
  const int frame_rows = shapes.step_rows / shapes.planes[plane].pairs_per_step;
  const int frame_row = pair * frame_rows + (plane - stored) * frame_rows / sharing;
  return row_start<const uint8_t>(geometry, source, stored,
                                  std::min(frame_row, geometry.height - 1));
}

#if SUREBAND_WITH_ALL_FORMATS

void Porter::unpack(const uint8_t* stored, size_t bytes, const Fields& fields) const {
  const Geometry& geometry = *geometry_;
  const Depth depth = depth_of(geometry);
  uint8_t* const packets = fields.count == 1 ? fields.rows[0] : spare_[0];
  if (is_csi2p(geometry)) {
    std::memcpy(spare_[1], stored, bytes);
    expand_csi2p(target_, depth.bits, spare_[1], round_up(geometry.width, 8),
                 reinterpret_cast<uint16_t*>(packets));
  } else {
    std::memcpy(packets, stored, bytes);
  }
  if (depth.bits > 8) raise_in_place(target_, depth, packets, fields.count * fields.width);
  if (fields.count == 1) return;
  split(target_, {sample_bytes(geometry.format.bits), fields.count, fields.width}, packets,
        fields.rows);
  if (geometry.family != Family::rgb || depth.bits > 8) return;
  for (int i = 0; i < fields.count; ++i) widen_in_place(target_, fields.rows[i], fields.width);
}

void Porter::pack(const Fields& fields, uint8_t* stored, size_t bytes) const {
  const Geometry& geometry = *geometry_;
  const Depth depth = depth_of(geometry);
  if (geometry.family == Family::rgb && depth.bits == 8) {
    for (int i = 0; i < fields.count; ++i)
      narrow(target_, fields.rows[i], fields.width, fields.rows[i]);
  }
  uint8_t* packets = fields.count == 1 ? fields.rows[0] : spare_[0];
  if (fields.count > 1)
    join(target_, {sample_bytes(geometry.format.bits), fields.count, fields.width}, fields.rows,
         packets);
  if (depth.bits > 8) {
    lower(target_, depth, packets, fields.count * fields.width, spare_[0]);
    packets = spare_[0];
  }
  if (is_csi2p(geometry)) {
    compress_csi2p(target_, depth.bits, reinterpret_cast<const uint16_t*>(packets),
                   round_up(geometry.width, 8), spare_[1]);
  }
  std::memcpy(stored, is_csi2p(geometry) ? spare_[1] : packets, bytes);
}

void Porter::unpack_422(const uint8_t* stored, int frame_row, const Plane* planes) const {
  const Geometry& geometry = *geometry_;
  uint8_t* halves[] = {planes[0].row(frame_row), spare_[1]};
  if (facts(geometry).chroma_first) std::swap(halves[0], halves[1]);
  std::memcpy(spare_[0], stored, geometry.row_bytes[0]);
  split(target_, {1, 2, geometry.width}, spare_[0], halves);
  split(target_, {1, 2, geometry.width / 2}, spare_[1], fields_of(1, frame_row, planes).rows);
}

void Porter::pack_422(const Plane* planes, int frame_row, uint8_t* stored) const {
  const Geometry& geometry = *geometry_;
  const uint8_t* halves[] = {planes[0].row(frame_row), spare_[1]};
  if (facts(geometry).chroma_first) std::swap(halves[0], halves[1]);
  join(target_, {1, 2, geometry.width / 2}, fields_of(1, frame_row, planes).rows, spare_[1]);
  join(target_, {1, 2, geometry.width}, halves, spare_[0]);
  std::memcpy(stored, spare_[0], geometry.row_bytes[0]);
}

const uint8_t* Porter::thinned(const uint8_t* row, const PlaneShape& shape, int factor,
                               int spare) const {
  // All the fields go to one row, so the last of them stays.
  uint8_t* const kept = spare_[spare];
  uint8_t* const fields[] = {kept, kept, kept, kept};
  const int count = 2 * shape.quads() / factor;
  split(target_, {shape.sample_bytes, factor, count}, row, fields);
  // A narrower plane can overhang the row by two samples.
  const auto size = static_cast<size_t>(shape.sample_bytes);
  for (int x = count; x < count + 2; ++x)
    std::memcpy(kept + x * shape.sample_bytes, row + shape.row_bytes() - size, size);
  return kept;
}

#endif

}  // namespace sureband::detail::live
