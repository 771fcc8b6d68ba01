// A ring of frame rows, in the frame's own format.
#ifndef SUREBAND_SRC_DEFECTS_ROW_STORE_H_
#define SUREBAND_SRC_DEFECTS_ROW_STORE_H_

#include <cstring>

#include "src/base/arena.h"
#include "src/base/integer.h"
#include "src/pixel/geometry.h"

namespace sureband::detail {

class RowStore {
 public:
  RowStore(const Geometry* geometry, int least_rows, Arena& arena)
      : geometry_(geometry), capacity_(round_up(least_rows, rows_together())) {
    for (int plane = 0; plane < geometry->plane_count; ++plane) {
      top_.stride[plane] = round_up(static_cast<int>(geometry->row_bytes[plane]), 16);
      top_.data[plane] = arena.take<uint8_t>(int64_t{capacity_ / geometry->plane_scale_y[plane]} *
                                             top_.stride[plane]);
    }
  }

  // The number of frame rows that share a row of chroma, and so leave the ring together.
  [[nodiscard]] int rows_together() const {
    return geometry_->plane_scale_y[geometry_->plane_count - 1];
  }
  [[nodiscard]] int capacity() const { return capacity_; }

  // An image that holds frame row y, and the later rows up to the next multiple of capacity().
  [[nodiscard]] Destination at(int y) const {
    Destination image = top_;
    image.first_row = static_cast<uint32_t>(y - y % capacity_);
    return image;
  }

 private:
  const Geometry* geometry_;
  int capacity_;
  Destination top_;
};

inline Source as_source(const Destination& image) {
  return {{image.data[0], image.data[1], image.data[2]},
          {image.stride[0], image.stride[1], image.stride[2]},
          image.first_row};
}

// A row of 4:2:0 chroma is copied with the first of its two frame rows.
inline void copy_row(const Geometry& geometry, const Source& from, const Destination& to, int y) {
  for (int plane = 0; plane < geometry.plane_count; ++plane) {
    if (y % geometry.plane_scale_y[plane] != 0) continue;
    std::memcpy(row_start<uint8_t>(geometry, to, plane, y),
                row_start<const uint8_t>(geometry, from, plane, y), geometry.row_bytes[plane]);
  }
}

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_DEFECTS_ROW_STORE_H_
