#include "src/stream/image_check.h"

#include <algorithm>
#include <limits>

#include "src/stream/validate.h"

namespace sureband::detail {
namespace {

struct Messages {
  const char* null_data;
  const char* short_stride;
  const char* long_stride;
  const char* late_first_row;
  const char* in_workspace;
  const char* in_history;
};

constexpr Messages kOfSource{"source.data: a plane is null",
                             "source.stride: shorter than a row",
                             "source.stride: the rows would leave the address space",
                             "source.first_row: after the first row that is needed",
                             "source.data: overlaps the workspace",
                             "source.data: overlaps the history"};
constexpr Messages kOfDestination{"destination.data: a plane is null",
                                  "destination.stride: shorter than a row",
                                  "destination.stride: the rows would leave the address space",
                                  "destination.first_row: after the first row that is needed",
                                  "destination.data: overlaps the workspace",
                                  "destination.data: overlaps the history"};

size_t magnitude(ptrdiff_t stride) {
  return stride < 0 ? 0 - static_cast<size_t>(stride) : static_cast<size_t>(stride);
}

// Which row of its buffer holds a frame row.
template <typename Image>
size_t buffer_row(const Geometry& geometry, const Image& image, int plane, int frame_row) {
  const auto step = static_cast<size_t>(geometry.plane_scale_y[plane]);
  return static_cast<size_t>(frame_row) / step - image.first_row / step;
}

template <typename Image>
Extent extent_of(const Geometry& geometry, const Image& image, int plane, RowRange rows) {
  const size_t first = buffer_row(geometry, image, plane, rows.first);
  const size_t last = buffer_row(geometry, image, plane, rows.first + rows.count - 1);
  const size_t pitch = magnitude(image.stride[plane]);
  const auto data = reinterpret_cast<uintptr_t>(image.data[plane]);
  return {image.stride[plane] < 0 ? data - last * pitch : data + first * pitch, pitch,
          geometry.row_bytes[plane], last - first + 1};
}

template <typename Image>
Status check_image(const Geometry& geometry, const Image& image, RowRange rows,
                   const Blocks& blocks, const Messages& messages) {
  if (image.first_row > static_cast<uint32_t>(rows.first)) return invalid(messages.late_first_row);
  for (int plane = 0; plane < geometry.plane_count; ++plane) {
    if (image.data[plane] == nullptr) return invalid(messages.null_data);
    const size_t last = buffer_row(geometry, image, plane, rows.first + rows.count - 1);
    const size_t pitch = magnitude(image.stride[plane]);
    if (last > 0) {
      if (pitch < geometry.row_bytes[plane]) return invalid(messages.short_stride);
      const auto data = reinterpret_cast<uintptr_t>(image.data[plane]);
      const size_t room = image.stride[plane] < 0 ? data : ~data - geometry.row_bytes[plane];
      if (pitch > std::min<size_t>(room, std::numeric_limits<ptrdiff_t>::max()) / last)
        return invalid(messages.long_stride);
    }
    const Extent extent = extent_of(geometry, image, plane, rows);
    if (extent.overlaps(blocks.workspace)) return invalid(messages.in_workspace);
    if (extent.overlaps(blocks.history)) return invalid(messages.in_history);
  }
  return {};
}

}  // namespace

bool Extent::overlaps(const Extent& other) const {
  if (row_bytes == 0 || other.row_bytes == 0) return false;
  const Extent& low = lowest <= other.lowest ? *this : other;
  const Extent& high = lowest <= other.lowest ? other : *this;
  const size_t gap = high.lowest - low.lowest;
  if (gap >= (low.rows - 1) * low.pitch + low.row_bytes) return false;
  // Rows of one pitch may interleave, as two fields or the halves of a wider picture do.
  if (low.rows == 1 || (high.rows > 1 && high.pitch != low.pitch)) return true;
  return gap % low.pitch < low.row_bytes || gap % low.pitch + high.row_bytes > low.pitch;
}

Status check_source(const Geometry& geometry, const Source& source, RowRange rows,
                    const Blocks& blocks) {
  return check_image(geometry, source, rows, blocks, kOfSource);
}

Status check_destination(const Geometry& geometry, const Destination& destination, RowRange rows,
                         const Blocks& blocks) {
  if (const Status status = check_image(geometry, destination, rows, blocks, kOfDestination);
      !status.ok())
    return status;
  for (int plane = 1; plane < geometry.plane_count; ++plane) {
    for (int other = 0; other < plane; ++other) {
      if (extent_of(geometry, destination, plane, rows)
              .overlaps(extent_of(geometry, destination, other, rows))) {
        return invalid("destination.data: two planes overlap");
      }
    }
  }
  return {};
}

Status check_in_place(const Geometry& geometry, const Source& source,
                      const Destination& destination) {
  const RowRange frame{0, geometry.height};
  for (int from = 0; from < geometry.plane_count; ++from) {
    for (int to = 0; to < geometry.plane_count; ++to) {
      const Extent read = extent_of(geometry, source, from, frame);
      const bool same = from == to && source.data[from] == destination.data[to] &&
                        (read.rows == 1 || source.stride[from] == destination.stride[to]);
      if (!same && read.overlaps(extent_of(geometry, destination, to, frame))) {
        return invalid("destination: overlaps the source without being the same image");
      }
    }
  }
  return {};
}

}  // namespace sureband::detail
