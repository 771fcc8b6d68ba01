// Refusals of images whose rows cannot be addressed, or that overlap what they must not.
#ifndef SUREBAND_SRC_STREAM_IMAGE_CHECK_H_
#define SUREBAND_SRC_STREAM_IMAGE_CHECK_H_

#include "src/pixel/geometry.h"

namespace sureband::detail {

// The bytes that some rows of one plane occupy.
struct Extent {
  uintptr_t lowest = 0;
  size_t pitch = 0;
  size_t row_bytes = 0;
  size_t rows = 0;

  [[nodiscard]] bool overlaps(const Extent& other) const;
};

// The caller's two blocks. A history of no bytes overlaps nothing.
struct Blocks {
  Extent workspace;
  Extent history;
};

// Frame rows [first, first + count).
struct RowRange {
  int first = 0;
  int count = 0;
};

Status check_source(const Geometry& geometry, const Source& source, RowRange rows,
                    const Blocks& blocks);
Status check_destination(const Geometry& geometry, const Destination& destination, RowRange rows,
                         const Blocks& blocks);

// For two whole frames that have passed the checks above: each plane is the same or apart.
Status check_in_place(const Geometry& geometry, const Source& source,
                      const Destination& destination);

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_STREAM_IMAGE_CHECK_H_
