// The live preset's motion search written again, on whole planes of plain integers.
#ifndef SUREBAND_TESTS_LIVE_TWIN_MOTION_H_
#define SUREBAND_TESTS_LIVE_TWIN_MOTION_H_

#include <utility>
#include <vector>

#include "tests/live/grid.h"

namespace sureband::test {

class TwinMotion {
 public:
  // Blocks are `rows` high. Without a call to this, nothing moves.
  void search(const Grid& input, const Grid& past, int rows, int margin, int stiffness);
  // A plane of the history, or its states, with a sample for so many of the searched plane's.
  [[nodiscard]] Grid moved(const Grid& past, int scale_x, int scale_y, int rows_per_pair) const;

  // A full-size plane of the history, whose samples go up to `most` in steps of `unit`.
  [[nodiscard]] Grid interpolated(const Grid& past, int unit, int most) const;

  // The number of frames in which some block has been moved, and moved by a fraction.
  [[nodiscard]] int frames_moved() const { return frames_moved_; }
  [[nodiscard]] int frames_interpolated() const { return frames_interpolated_; }

 private:
  using Vector = std::pair<int, int>;

  int block_rows_ = 1;
  int block_columns_ = 1;
  std::vector<std::vector<Vector>> vectors_;  // Empty if nothing moves.
  std::vector<std::vector<Vector>> fractions_;
  int frames_ = 0;
  int frames_moved_ = 0;
  int frames_interpolated_ = 0;
  Vector dominant_;
  int agreement_ = 0;
  bool camera_moves_ = false;
  bool is_panning_ = false;
};

}  // namespace sureband::test

#endif  // SUREBAND_TESTS_LIVE_TWIN_MOTION_H_
