// How frame rows make up a group's rows. A Bayer row takes two frame rows, each with samples of its
// own; a row of 4:2:0 chroma comes whole with the first of its two.
#ifndef SUREBAND_SRC_PIXEL_GROUP_ROWS_H_
#define SUREBAND_SRC_PIXEL_GROUP_ROWS_H_

#include "src/pixel/geometry.h"

namespace sureband::detail {

// A group's components, less alpha.
inline int filtered_in(const Geometry& geometry, int group) {
  return geometry.family == Family::rgb ? 3 : geometry.groups[group].components;
}

// Of all groups.
inline int filtered_components(const Geometry& geometry) {
  return geometry.group_count - 1 + filtered_in(geometry, geometry.group_count - 1);
}

inline bool brings_samples(const Geometry& geometry, const Group& group, int frame_row) {
  return geometry.family == Family::bayer || frame_row % group.scale_y == 0;
}

// Whether a frame row is the last that one of the group's rows waits for.
inline bool completes_row(const Geometry& geometry, const Group& group, int frame_row) {
  return frame_row % group.scale_y == (geometry.family == Family::bayer ? 1 : 0);
}

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_PIXEL_GROUP_ROWS_H_
