#include "src/probes/recent_rows.h"

#include <algorithm>
#include <cstring>

#include "src/base/features.h"
#include "src/base/integer.h"
#include "src/pixel/fields.h"
#include "src/pixel/group_rows.h"
#include "src/pixel/rows.h"
#include "src/transform/mend.h"

namespace sureband::detail {
namespace {

// Rows are unpacked from a multiple of kMaxLanes, which may lie before the first sample wanted.
constexpr int kUnpackedColumns = RecentRows::kMostColumns + kMaxLanes;

int rows_copied(const Geometry& geometry, int plane) {
  return RecentRows::kRows * geometry.groups[0].scale_y / geometry.plane_scale_y[plane] + 1;
}

size_t copy_stride(const Geometry& geometry, int plane) {
  return (geometry.row_bytes[plane] + 3) / 4 * 4;
}

// With a step that is known, runs of a fixed length become vectors.
template <int kStep>
void widen(const uint8_t* __restrict from, int count, float* __restrict to) {
  constexpr int kRun = 8;
  const auto widen_run = [&](int first) {
    uint8_t bytes[kRun];
#pragma GCC unroll 8
    for (int x = 0; x < kRun; ++x) bytes[x] = from[(first + x) * kStep];
    for (int x = 0; x < kRun; ++x) to[first + x] = bytes[x];
  };
  for (int first = 0; first < count - kRun; first += kRun) widen_run(first);
  widen_run(count - kRun);
}

}  // namespace

RecentRows::RecentRows(const Geometry& geometry, Target target, Arena& arena)
    : geometry_(&geometry),
      target_(target),
      unpacked_(arena.take<float>(int64_t{SUREBAND_MAX_COMPONENTS} * kUnpackedColumns)) {
  has_plain_bytes_ = geometry.format.bits == 8 && fields_of(geometry, 0, 0, 0).column_bytes() == 1;
  for (int plane = 0; plane < geometry.plane_count; ++plane) {
    copies_[plane] = arena.take<uint8_t>(static_cast<int64_t>(copy_stride(geometry, plane)) *
                                         rows_copied(geometry, plane));
  }
}

uint8_t* RecentRows::copy_of(int plane, int frame_row) const {
  const int slot = frame_row / geometry_->plane_scale_y[plane] % rows_copied(*geometry_, plane);
  return copies_[plane] + static_cast<size_t>(slot) * copy_stride(*geometry_, plane);
}

bool RecentRows::take_row(const Source& source, int frame_row, bool lasts) {
  whole_ = lasts ? &source : nullptr;
  for (int plane = 0; plane < geometry_->plane_count && !lasts; ++plane) {
    if (frame_row % geometry_->plane_scale_y[plane] != 0) continue;
    std::memcpy(copy_of(plane, frame_row),
                row_start<const uint8_t>(*geometry_, source, plane, frame_row),
                geometry_->row_bytes[plane]);
  }
  const Group& first_group = geometry_->groups[0];
  if (!completes_row(*geometry_, first_group, frame_row)) return false;
  end_ = frame_row / first_group.scale_y + 1;
  return true;
}

// With a stride of 0, every row of the result is the copy that is wanted.
Source RecentRows::source_of(int frame_row) const {
  if (whole_ != nullptr) return *whole_;
  Source source;
  for (int plane = 0; plane < geometry_->plane_count; ++plane)
    source.data[plane] = copy_of(plane, frame_row);
  return source;
}

// Bytes need no decoding, and the general way would be a third of the probes' cost.
void RecentRows::read_bytes(int group, int first_frame_row, int left, Point size, float* to,
                            ptrdiff_t stride) const {
  const int scale = geometry_->groups[group].scale_y;
  for (int index = 0; index < stored_planes(*geometry_, group); ++index) {
    const Fields fields = fields_of(*geometry_, group, index, first_frame_row);
    const int step = fields.column_bytes();
    const auto widen_row = step == 1   ? widen<1>
                           : step == 2 ? widen<2>
                           : step == 3 ? widen<3>
                                       : widen<4>;
    for (int field = 0; field < fields.count; ++field) {
      if (fields.components[field] >= filtered_in(*geometry_, group)) continue;
      const int offset = left * step + fields.byte_of(field);
      float* const first = to + fields.components[field] * stride;
      for (int y = 0; y < size.y; ++y)
        widen_row(stored_row(fields.plane, first_frame_row + y * scale) + offset, size.x,
                  first + y * size.x);
    }
  }
}

void RecentRows::read(int group, Point corner, Point size, float* to, ptrdiff_t stride) const {
  const Group& shape = geometry_->groups[group];
  const int top = corner.y * shape.scale_y;
  // A mosaic's components take two frame rows.
  const int parts = geometry_->family == Family::bayer ? 2 : 1;
  if (!kAllFormats || geometry_->format.bits == 8) {
    for (int part = 0; part < parts; ++part)
      read_bytes(group, top + part, corner.x, size, to, stride);
    return;
  }
  const int first = corner.x / kMaxLanes * kMaxLanes;
  const int columns = std::min(round_up(corner.x + size.x, kMaxLanes), shape.width) - first;
  float* rows[SUREBAND_MAX_COMPONENTS];
  for (int c = 0; c < SUREBAND_MAX_COMPONENTS; ++c) rows[c] = unpacked_ + c * kUnpackedColumns;
  for (int y = 0; y < size.y; ++y) {
    for (int part = 0; part < parts; ++part) {
      const int frame_row = top + y * shape.scale_y + part;
      unpack_row(target_, *geometry_, source_of(frame_row), {group, frame_row, first, columns},
                 rows);
    }
    for (int c = 0; c < filtered_in(*geometry_, group); ++c) {
      if (geometry_->max_code == 0) mend_dead_samples(target_, rows[c], columns);
      std::copy_n(rows[c] + (corner.x - first), size.x, to + c * stride + y * size.x);
    }
  }
}

}  // namespace sureband::detail
