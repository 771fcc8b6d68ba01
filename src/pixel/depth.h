// Notices samples that do not fit their declared depth, as when 16-bit words are named as 12-bit.
#ifndef SUREBAND_SRC_PIXEL_DEPTH_H_
#define SUREBAND_SRC_PIXEL_DEPTH_H_

#include "src/pixel/geometry.h"

namespace sureband::detail {

class DepthWatch {
 public:
  // Reads a sample of frame rows [first, first + count), in the first plane.
  void watch(const Geometry& geometry, const Source& source, int first, int count);
  void describe(const Geometry& geometry, Report& report) const;

 private:
  uint64_t seen_ = 0;
  uint64_t above_ = 0;
  uint32_t bits_set_ = 0;  // In any sample of a row that has one above the depth.
};

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_PIXEL_DEPTH_H_
