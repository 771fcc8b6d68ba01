// The view that motion search and alignment work on: one row of blocks in the new frame, and the
// rows of the history that those blocks may have come from.
#ifndef SUREBAND_SRC_TEMPORAL_BLOCK_ROW_H_
#define SUREBAND_SRC_TEMPORAL_BLOCK_ROW_H_

#include <algorithm>
#include <cstdint>

namespace sureband::detail {

// One motion vector serves a square of this many samples of the first component.
inline constexpr int kMotionBlock = 16;
// The longest vector, in those samples.
inline constexpr int kMotionAcross = 64;
inline constexpr int kMotionDown = 24;
inline constexpr int kMotionFractions = 16;
inline constexpr int kMostTaps = 8;
// The rows above and below a block that may be read for it.
inline constexpr int kHistoryReach = kMotionDown + 1 + kMostTaps / 2;

// From a block to where it was, in fractions of a sample.
struct Motion {
  int16_t x = 0;
  int16_t y = 0;

  [[nodiscard]] bool is_zero() const { return x == 0 && y == 0; }
};

// Rows that are indexed from some column.
struct RowsAt {
  const float* const* rows = nullptr;
  int left = 0;

  const float* operator[](int y) const { return rows[y] + left; }
};

// Room for a block and the taps around it.
struct EdgeCopy {
  static constexpr int kSide = kMotionBlock + kMostTaps;
  float samples[kSide][kSide];
  const float* rows[kSide];
};

// All in one component's samples, with rows counted from the top of the blocks.
struct BlockRow {
  const float* fresh[kMotionBlock];  // Past the bottom, the last row again.
  const float* old_rows[kMotionBlock + 2 * kHistoryReach];
  float* difference[kMotionBlock];  // For fresh less aligned history.
  int rows;                         // That lie in the frame.
  int width;                        // Of the frame.
  int scale_x;                      // The first component's samples for each of these.
  int scale_y;

  // The history from (x, y) on. What reaches past a side is copied, with the edge repeated.
  RowsAt old_window(int x, int y, int columns, int count, EdgeCopy& copy) const {
    const float* const* const first = old_rows + kHistoryReach + y;
    if (x >= 0 && x + columns <= width) return {first, x};
    const int inside = std::clamp(-x, 0, columns);
    const int outside = std::clamp(width - x, inside, columns);
    for (int row = 0; row < count; ++row) {
      float* const to = copy.samples[row];
      std::fill(to, to + inside, first[row][0]);
      if (outside > inside) std::copy_n(first[row] + x + inside, outside - inside, to + inside);
      std::fill(to + outside, to + columns, first[row][width - 1]);
      copy.rows[row] = to;
    }
    return {copy.rows, 0};
  }
};

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_TEMPORAL_BLOCK_ROW_H_
