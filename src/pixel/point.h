// A place in a frame, or a shift, in samples.
#ifndef SUREBAND_SRC_PIXEL_POINT_H_
#define SUREBAND_SRC_PIXEL_POINT_H_

namespace sureband::detail {

struct Point {
  Point operator+(Point other) const { return {x + other.x, y + other.y}; }
  Point operator-(Point other) const { return {x - other.x, y - other.y}; }
  bool operator==(Point other) const { return x == other.x && y == other.y; }

  int x = 0;
  int y = 0;
};

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_PIXEL_POINT_H_
