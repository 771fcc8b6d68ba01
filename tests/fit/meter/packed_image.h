// Memory as the bridges to Python take it.
#ifndef SUREBAND_TESTS_FIT_METER_PACKED_IMAGE_H_
#define SUREBAND_TESTS_FIT_METER_PACKED_IMAGE_H_

#include "src/base/arena.h"
#include "src/pixel/geometry.h"

namespace sureband::detail {

struct alignas(Arena::kAlignment) Line {
  uint8_t bytes[Arena::kAlignment];
};

// A frame of even height whose planes lie back to back, without padding.
template <typename Void, typename Byte>
BasicImage<Void> packed_image(const Geometry& geometry, Byte* frame) {
  BasicImage<Void> image;
  for (int plane = 0; plane < geometry.plane_count; ++plane) {
    image.data[plane] = frame;
    image.stride[plane] = static_cast<ptrdiff_t>(geometry.row_bytes[plane]);
    frame += image.stride[plane] * (geometry.height / geometry.plane_scale_y[plane]);
  }
  return image;
}

}  // namespace sureband::detail

#endif  // SUREBAND_TESTS_FIT_METER_PACKED_IMAGE_H_
