// How a format's samples divide into components, and how large its planes are.
#ifndef SUREBAND_SRC_PIXEL_GEOMETRY_H_
#define SUREBAND_SRC_PIXEL_GEOMETRY_H_

#include <cstddef>
#include <cstdint>

#include "sureband/sureband.hpp"

namespace sureband::detail {

enum class Family : uint8_t { gray, yuv, rgb, bayer };

// Components of one size that are unpacked together, always in this order whatever the layout:
// {grey}; {Y} and {Cb, Cr}; {R, G, B} or {R, G, B, alpha}; {R, G beside R, G beside B, B}.
struct Group {
  int components = 0;
  int width = 0;
  int height = 0;
  int scale_x = 1;  // Frame columns for each of the group's columns.
  int scale_y = 1;  // Frame rows for each of the group's rows.
};

inline constexpr int kMaxGroups = 2;

struct Geometry {
  Format format{};
  Family family = Family::gray;
  int width = 0;
  int height = 0;
  float max_code = 0;  // 2^bits - 1, or 0 for floats.
  int group_count = 0;
  Group groups[kMaxGroups] = {};
  int plane_count = 0;
  size_t row_bytes[SUREBAND_MAX_PLANES] = {};
  int plane_scale_y[SUREBAND_MAX_PLANES] = {};  // Frame rows for each of a plane's rows: 1 or 2.
};

// Where a frame row starts in one plane of the caller's image.
template <typename Byte, typename Void>
Byte* row_start(const Geometry& geometry, const BasicImage<Void>& image, int plane, int frame_row) {
  const int halve = geometry.plane_scale_y[plane] - 1;
  const int row = (frame_row >> halve) - static_cast<int>(image.first_row >> halve);
  return static_cast<Byte*>(image.data[plane]) + row * image.stride[plane];
}

// Refuses by name a depth or a size that the layout cannot hold, and sizes past the limits.
Status describe(const Format& format, uint32_t width, uint32_t height, Geometry& geometry);

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_PIXEL_GEOMETRY_H_
