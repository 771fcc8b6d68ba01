// The latest rows of a plane of floats.
#ifndef SUREBAND_SRC_STREAM_RING_H_
#define SUREBAND_SRC_STREAM_RING_H_

#include <algorithm>

#include "src/base/arena.h"
#include "src/base/integer.h"
#include "src/filter/candidate.h"

namespace sureband::detail {

class Ring {
 public:
  Ring() = default;
  // Each row has room for `border` columns on both sides.
  Ring(int width, int rows, int border, Arena& arena)
      : width_(width), rows_(rows), border_(border) {
    const int margin = round_up(border, kMaxLanes);
    // An odd number of cache lines keeps the rows of a window out of each other's cache sets.
    stride_ =
        (margin + std::max(round_up(width + border, kMaxLanes), round_up(width, kTileGranule))) |
        kMaxLanes;
    // Loads that overrun a row land in its neighbour, so only the ends need slack.
    float* const block = arena.take<float>(int64_t{stride_} * rows + 2 * kReadSlack);
    first_ = block == nullptr ? nullptr : block + kReadSlack + margin;
  }

  [[nodiscard]] float* row(int y) const { return first_ + ptrdiff_t{y % rows_} * stride_; }

  // Fills the border beside whichever ends of a row columns [left, right) reach.
  void mirror_edges(int y, int left, int right) const {
    float* const samples = row(y);
    for (int x = -border_; left == 0 && x < 0; ++x) samples[x] = samples[mirror(x, width_)];
    for (int x = width_; right == width_ && x < width_ + border_; ++x) samples[x] = samples[mirror(x, width_)];
  }

 private:
  float* first_ = nullptr;
  int width_ = 0;
  int rows_ = 1;
  int border_ = 0;
  int stride_ = 0;
};

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_STREAM_RING_H_
