// A plane that is replaced from the top down while its old rows are still being read.
//
// Each frame is stored `spare` rows above the one before it, around a circle, so a new row takes
// the place of the old one that far above. The spare rows belong to the workspace.
#ifndef SUREBAND_SRC_TEMPORAL_ROLLING_PLANE_H_
#define SUREBAND_SRC_TEMPORAL_ROLLING_PLANE_H_

#include <algorithm>

#include "port/target.h"
#include "src/base/arena.h"
#include "src/base/integer.h"

namespace sureband::detail {

template <typename Sample>
class RollingPlane {
 public:
  RollingPlane() = default;
  RollingPlane(int width, int height, int spare, Arena& history, Arena& workspace)
      : height_(height), spare_(spare), stride_(round_up(width, kMaxLanes)) {
    // Rows a multiple of 4 KiB apart would all share one cache set.
    if (stride_ % 1024 == 0) stride_ += kMaxLanes;
    rows_ = history.take<Sample>(int64_t{stride_} * height);
    spare_rows_ = workspace.take<Sample>(int64_t{stride_} * spare);
  }

  // The new rows become the old ones.
  void roll() { origin_ = (origin_ + height_) % (height_ + spare_); }

  // Beyond the top and the bottom, the nearest row.
  [[nodiscard]] Sample* old_row(int y) const {
    return slot(origin_ + std::clamp(y, 0, height_ - 1));
  }
  // Up to `spare` rows past the bottom may be written too.
  [[nodiscard]] Sample* new_row(int y) const {
    return slot((origin_ + height_) % (height_ + spare_) + y);
  }

 private:
  [[nodiscard]] Sample* slot(int index) const {
    if (index >= height_ + spare_) index -= height_ + spare_;
    return index < height_ ? rows_ + ptrdiff_t{index} * stride_
                           : spare_rows_ + ptrdiff_t{index - height_} * stride_;
  }

  Sample* rows_ = nullptr;
  Sample* spare_rows_ = nullptr;
  int height_ = 0;
  int spare_ = 0;
  int stride_ = 0;
  int origin_ = 0;
};

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_TEMPORAL_ROLLING_PLANE_H_
