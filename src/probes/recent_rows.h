// The latest rows of the frame that is coming in, from which the probes read their samples.
#ifndef SUREBAND_SRC_PROBES_RECENT_ROWS_H_
#define SUREBAND_SRC_PROBES_RECENT_ROWS_H_

#include <cstdint>

#include "port/target.h"
#include "src/base/arena.h"
#include "src/pixel/geometry.h"
#include "src/pixel/point.h"

namespace sureband::detail {

class RecentRows {
 public:
  static constexpr int kRows = 50;  // Of the first component.
  static constexpr int kMostColumns = 64;

  RecentRows() = default;
  RecentRows(const Geometry& geometry, Target target, Arena& arena);

  // To be given every row of a frame, in order. Rows are copied unless `lasts` says that the source
  // holds the whole frame until its last row. The same rows are in reach either way, so that the
  // result does not depend on it. Returns whether a row of the first component is now complete.
  bool take_row(const Source& source, int frame_row, bool lasts);

  [[nodiscard]] const Geometry& geometry() const { return *geometry_; }
  [[nodiscard]] Target target() const { return target_; }
  // The first component's rows that can be read.
  [[nodiscard]] int first() const { return end_ > kRows ? end_ - kRows : 0; }
  [[nodiscard]] int end() const { return end_; }

  // Reads a rectangle of each of a group's components, from 8 to kMostColumns wide, in the group's
  // own samples. Its rows follow one another, and component c goes to `to + c * stride`.
  void read(int group, Point corner, Point size, float* to, ptrdiff_t stride) const;

  // Whether the first component is stored as rows of bytes, and one of those rows.
  [[nodiscard]] bool has_plain_bytes() const { return has_plain_bytes_; }
  [[nodiscard]] const uint8_t* plain_bytes(int y) const { return stored_row(0, y); }

 private:
  [[nodiscard]] Source source_of(int frame_row) const;
  [[nodiscard]] uint8_t* copy_of(int plane, int frame_row) const;
  [[nodiscard]] const uint8_t* stored_row(int plane, int frame_row) const {
    return whole_ != nullptr ? row_start<const uint8_t>(*geometry_, *whole_, plane, frame_row)
                             : copy_of(plane, frame_row);
  }
  void read_bytes(int group, int first_frame_row, int left, Point size, float* to,
                  ptrdiff_t stride) const;

  const Geometry* geometry_ = nullptr;
  Target target_;
  uint8_t* copies_[SUREBAND_MAX_PLANES] = {};
  float* unpacked_ = nullptr;
  const Source* whole_ = nullptr;
  int end_ = 0;
  bool has_plain_bytes_ = false;
};

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_PROBES_RECENT_ROWS_H_
