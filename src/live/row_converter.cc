#include "src/live/row_converter.h"

#include <algorithm>
#include <cstring>

#include "src/base/integer.h"
#include "src/live/transfer.h"
#include "src/pixel/csi2p.h"
#include "src/pixel/group_rows.h"

namespace sureband::detail::live {
namespace {

// The plane of each component, as Shapes orders them.
constexpr int kRgbPlanes[] = {0, 2, 1, 3};
constexpr int kBayerPlanes[] = {0, 3, 2, 1};

}  // namespace

RowConverter::RowConverter(const Geometry& geometry, Target target, Arena& arena)
    : geometry_(&geometry), target_(target) {
  const bool is_csi2p = fields_of(geometry, 0, 0, 0).is_csi2p;
  const bool is_gray = geometry.family == Family::gray;
  const int rows = (is_gray ? 0 : 1) + (is_csi2p || geometry.family == Family::yuv ? 1 : 0);
  const size_t stored = std::max(geometry.row_bytes[0], geometry.row_bytes[1]);
  const int bytes = is_csi2p ? 2 * geometry.width : static_cast<int>(stored);
  // Whole vectors of each of four fields may run this far past a row's end.
  spare_ = Rows(rows, bytes + 3 * kVectorBytes, arena);
}

RowConverter::FieldRows RowConverter::locate(int group, int index, int frame_row,
                                             const Plane* planes) const {
  const Geometry& geometry = *geometry_;
  FieldRows fields{fields_of(geometry, group, index, frame_row), {}, geometry.groups[group].width};
  for (int i = 0; i < fields.count; ++i) {
    const int component = fields.components[i];
    const int plane = geometry.family == Family::bayer ? kBayerPlanes[component]
                      : geometry.family == Family::rgb ? kRgbPlanes[component]
                                                       : group + component;
    fields.rows[i] = planes[plane].row(frame_row >> (geometry.groups[group].scale_y - 1));
  }
  return fields;
}

void RowConverter::read(const Source& source, int frame_row, const Plane* planes) const {
  const Geometry& geometry = *geometry_;
  if constexpr (!kAllFormats) {
    std::memcpy(planes[0].row(frame_row), row_start<const uint8_t>(geometry, source, 0, frame_row),
                geometry.row_bytes[0]);
  } else {
    for (int group = 0; group < geometry.group_count; ++group) {
      if (!brings_samples(geometry, geometry.groups[group], frame_row)) continue;
      for (int index = 0; index < stored_planes(geometry, group); ++index) {
        const FieldRows fields = locate(group, index, frame_row, planes);
        unpack(row_start<const uint8_t>(geometry, source, fields.plane, frame_row), fields);
      }
    }
  }
}

void RowConverter::write(const Plane* planes, int frame_row, bool begins_destination,
                         const Destination& destination) const {
  const Geometry& geometry = *geometry_;
  if constexpr (!kAllFormats) {
    std::memcpy(row_start<uint8_t>(geometry, destination, 0, frame_row), planes[0].row(frame_row),
                geometry.row_bytes[0]);
  } else {
    for (int group = geometry.group_count - 1; group >= 0; --group) {
      if (!begins_destination && !brings_samples(geometry, geometry.groups[group], frame_row))
        continue;
      for (int index = 0; index < stored_planes(geometry, group); ++index) {
        const FieldRows fields = locate(group, index, frame_row, planes);
        pack(fields, row_start<uint8_t>(geometry, destination, fields.plane, frame_row));
      }
    }
  }
}

const uint8_t* RowConverter::prefetch_address(const Source& source, const Shapes& shapes, int plane,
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

void RowConverter::unpack(const uint8_t* stored, const FieldRows& fields) const {
  if (fields.own_bytes != OwnBytes::all) return unpack_alternate_bytes(stored, fields);
  const Geometry& geometry = *geometry_;
  const size_t bytes = geometry.row_bytes[fields.plane];
  const Depth depth{static_cast<int>(geometry.format.bits), fields.in_high_bits};
  uint8_t* const packets = fields.count == 1 ? fields.rows[0] : spare_[0];
  if (fields.is_csi2p) {
    std::memcpy(csi2p_row(), stored, bytes);
    expand_csi2p(target_, depth.bits, csi2p_row(), round_up(geometry.width, 8),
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

void RowConverter::pack(const FieldRows& fields, uint8_t* stored) const {
  if (fields.own_bytes != OwnBytes::all) return pack_alternate_bytes(fields, stored);
  const Geometry& geometry = *geometry_;
  const size_t bytes = geometry.row_bytes[fields.plane];
  const Depth depth{static_cast<int>(geometry.format.bits), fields.in_high_bits};
  if (geometry.family == Family::rgb && depth.bits == 8) {
    for (int i = 0; i < fields.count; ++i)
      narrow(target_, fields.rows[i], fields.width, fields.rows[i]);
  }
  uint8_t* packets = fields.count == 1 ? fields.rows[0] : spare_[0];
  if (fields.count > 1)
    join(target_, {sample_bytes(geometry.format.bits), fields.count, fields.width}, fields.rows,
         packets);
  if (depth.bits > 8) {
    uint8_t* const lowered = geometry.family == Family::gray ? packets : spare_[0];
    lower(target_, depth, packets, fields.count * fields.width, lowered);
    packets = lowered;
  }
  if (fields.is_csi2p) {
    compress_csi2p(target_, depth.bits, reinterpret_cast<const uint16_t*>(packets),
                   round_up(geometry.width, 8), csi2p_row());
  }
  std::memcpy(stored, fields.is_csi2p ? csi2p_row() : packets, bytes);
}

// Luma, which has one field, is read first and leaves chroma's bytes in spare row 1.
void RowConverter::unpack_alternate_bytes(const uint8_t* stored, const FieldRows& fields) const {
  if (fields.count > 1) return split(target_, {1, 2, fields.width}, spare_[1], fields.rows);
  uint8_t* halves[] = {fields.rows[0], spare_[1]};
  if (fields.own_bytes == OwnBytes::odd) std::swap(halves[0], halves[1]);
  std::memcpy(spare_[0], stored, geometry_->row_bytes[fields.plane]);
  split(target_, {1, 2, fields.width}, spare_[0], halves);
}

// Chroma is written first, and waits for luma in spare row 1.
void RowConverter::pack_alternate_bytes(const FieldRows& fields, uint8_t* stored) const {
  if (fields.count > 1) return join(target_, {1, 2, fields.width}, fields.rows, spare_[1]);
  const uint8_t* halves[] = {fields.rows[0], spare_[1]};
  if (fields.own_bytes == OwnBytes::odd) std::swap(halves[0], halves[1]);
  join(target_, {1, 2, fields.width}, halves, spare_[0]);
  std::memcpy(stored, spare_[0], geometry_->row_bytes[fields.plane]);
}

const uint8_t* RowConverter::subsampled(const uint8_t* row, const PlaneShape& shape, int factor,
                                        int spare) const {
  // Splitting every field into the same row leaves the last field there.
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
