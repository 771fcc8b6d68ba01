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

// Floats left between the memory of two parts: further than a prefetcher runs ahead.
inline int part_gap(const Plan& plan) { return plan.parts > 1 ? 4096 : 0; }

class Ring {
 public:
  Ring() = default;
  // Each row has room for `border` columns on both sides.
  Ring(const Plan& plan, const Group& group, int rows, int border, Arena& arena)
      : width_(group.width), rows_(rows), border_(border) {
    const int columns =
        std::min(divide_up(plan.granules, plan.parts) * plan.granule / group.step_x, width_);
    const int margin = round_up(border, kMaxLanes);
    // An odd number of cache lines keeps the rows of a window out of each other's cache sets.
    stride_ = (margin +
               std::max(round_up(columns + border, kMaxLanes), round_up(columns, kTileGranule))) |
              kMaxLanes;
    // Loads that overrun a row land in its neighbour, so only a block's ends need slack.
    block_floats_ = ptrdiff_t{stride_} * rows + 2 * kReadSlack + part_gap(plan);
    auto* const blocks = arena.take<float>(int64_t{block_floats_} * plan.parts);
    first_ = blocks == nullptr ? nullptr : blocks + kReadSlack + margin;
  }

  // Indexed by the group's columns, of which only the span's and its border are there.
  [[nodiscard]] float* row(int y, const Span& span) const { return row(y, span.part, span.left); }

  // Once a span of a row is written: mirrors it at the frame's edges, and copies it to the borders
  // of the parts beside it.
  void share_edges(int y, const Span& span) const {
    float* const samples = row(y, span);
    if (span.left == 0) {
      for (int x = -border_; x < 0; ++x) samples[x] = samples[mirror(x, width_)];
    } else {
      std::copy_n(samples + span.left, border_,
                  row(y, span.part - 1, span.previous_left) + span.left);
    }
    if (span.right == width_) {
      for (int x = width_; x < width_ + border_; ++x) samples[x] = samples[mirror(x, width_)];
    } else {
      const int first = span.right - border_;
      std::copy_n(samples + first, border_, row(y, span.part + 1, span.right) + first);
    }
  }

  // Asks for the borders that other parts wrote, so that they arrive together and not one by one.
  void prefetch_edges(const float* samples, const Span& span) const {
    if (span.left > 0) __builtin_prefetch(samples + span.left - 1);
    if (span.right < width_) __builtin_prefetch(samples + span.right);
  }

 private:
  [[nodiscard]] float* row(int y, int part, int left) const {
    return first_ + (part * block_floats_ + ptrdiff_t{y % rows_} * stride_ - left);
  }

  float* first_ = nullptr;
  ptrdiff_t block_floats_ = 0;
  int width_ = 0;
  int rows_ = 1;
  int border_ = 0;
  int stride_ = 0;
};

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_STREAM_RING_H_
