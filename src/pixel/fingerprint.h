// Recognises a frame that is a copy of another, as when 10 frames a second travel as 30.
#ifndef SUREBAND_SRC_PIXEL_FINGERPRINT_H_
#define SUREBAND_SRC_PIXEL_FINGERPRINT_H_

#include "src/pixel/geometry.h"

namespace sureband::detail {

// A hash of one row in eight of every plane of a whole frame. It is never 0.
uint64_t fingerprint(const Geometry& geometry, const Source& source);

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_PIXEL_FINGERPRINT_H_
