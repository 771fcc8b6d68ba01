// The latest rows of a plane of floats.
//
// Each part of the work has its columns in a block of its own, with a copy of its neighbours'
// edges. Were the rows whole, each core's prefetcher would keep taking lines that the next core is
// writing, and between distant cores that costs most of what a second thread gains.
#ifndef SUREBAND_SRC_STREAM_RING_H_
#define SUREBAND_SRC_STREAM_RING_H_

#include <algorithm>

#include "src/base/arena.h"
#include "src/base/integer.h"
#include "src/stream/plan.h"

namespace sureband::detail {

// Floats left between the memory of two parts: as far as a prefetcher was seen to run ahead of a
// long stream. Short streams need less.
inline int part_gap(const Plan& plan) { return plan.parts > 1 ? 16384 : 0; }

class Ring {
 public:
  Ring() = default;
  // Each row has room for `border` columns on both sides.
  Ring(const Plan& plan, const Group& group, int rows, int border, Arena& arena)
      : width_(group.width), rows_(rows), border_(border) {
    const int columns =
        std::min(divide_up(plan.granules, plan.parts) * plan.granule / group.scale_x, width_);
    const int margin = round_up(border, kMaxLanes);
    // An odd number of cache lines keeps the rows of a window out of each other's cache sets.
    stride_ = (margin +
               std::max(round_up(columns + border, kMaxLanes), round_up(columns, kTileGranule))) |
              kMaxLanes;
    // Loads that overrun a row land in its neighbour, so only a block's ends need slack.
    block_floats_ = ptrdiff_t{stride_} * rows + 2 * kReadSlack + part_gap(plan) / 4;
    auto* const blocks = arena.take<float>(int64_t{block_floats_} * plan.parts);
    first_ = blocks == nullptr ? nullptr : blocks + kReadSlack + margin;
    box_floats_ = round_up(rows * border, kMaxLanes) + part_gap(plan) / 16;
    if (border > 0) boxes_ = arena.take<float>(int64_t{box_floats_} * 2 * (plan.parts - 1));
  }

  // Indexed by the group's columns, of which only the span's and its border are there.
  [[nodiscard]] float* row(int y, const Span& span) const {
    return first_ + (span.part * block_floats_ + ptrdiff_t{y % rows_} * stride_ - span.left);
  }

  // Once a span of a row is written: mirrors it at the frame's edges, and posts its ends for the
  // parts beside it.
  void post_edges(int y, const Span& span) const {
    float* const samples = row(y, span);
    if (span.left == 0) {
      for (int x = -border_; x < 0; ++x) samples[x] = samples[mirror(x, width_)];
    } else {
      std::copy_n(samples + span.left, border_, posted(y, 2 * span.part - 1));
    }
    if (span.right == width_) {
      for (int x = width_; x < width_ + border_; ++x) samples[x] = samples[mirror(x, width_)];
    } else {
      std::copy_n(samples + span.right - border_, border_, posted(y, 2 * span.part));
    }
  }

  // In a later round of the parts: fills the borders of rows [first, end) with what was posted.
  void collect_edges(int first, int end, const Span& span) const {
    for (int y = first; y < end; ++y) {
      float* const samples = row(y, span);
      if (span.left > 0)
        std::copy_n(posted(y, 2 * span.part - 2), border_, samples + span.left - border_);
      if (span.right < width_)
        std::copy_n(posted(y, 2 * span.part + 1), border_, samples + span.right);
    }
  }

 private:
  // Each boundary has two boxes: from its left, then from its right.
  [[nodiscard]] float* posted(int y, int box) const {
    return boxes_ + box * box_floats_ + y % rows_ * border_;
  }

  float* first_ = nullptr;
  ptrdiff_t block_floats_ = 0;
  float* boxes_ = nullptr;
  int box_floats_ = 0;
  int width_ = 0;
  int rows_ = 1;
  int border_ = 0;
  int stride_ = 0;
};

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_STREAM_RING_H_
