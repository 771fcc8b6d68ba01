// Keeps each block's motion vector and fingerprint for this frame and the last, so that the search
// can start from the vectors that it has already found.
#ifndef SUREBAND_SRC_TEMPORAL_MOTION_FIELD_H_
#define SUREBAND_SRC_TEMPORAL_MOTION_FIELD_H_

#include <algorithm>
#include <cstdlib>

#include "src/base/arena.h"
#include "src/base/integer.h"
#include "src/pixel/point.h"
#include "src/temporal/search.h"

namespace sureband::detail {

class MotionField {
 public:
  MotionField(int width, int height, Arena& history)
      : across_(divide_up(width, kMotionBlock)),
        down_(divide_up(height, kMotionBlock)),
        found_(history.take<BlockRecord>(int64_t{across_} * down_)),
        last_(history.take<BlockRecord>(int64_t{across_} * down_)) {}

  // Counts rows of blocks through the video. The search uses it to vary where it looks.
  [[nodiscard]] uint32_t turn(int row) const {
    return frames_ * static_cast<uint32_t>(down_ | 1) + static_cast<uint32_t>(row);
  }

  [[nodiscard]] RecordRows rows(int row) const {
    const auto elsewhere = (turn(row) * 0x9E3779B1U >> 8) % static_cast<uint32_t>(down_);
    return {at(found_, row),
            row > 0 ? at(found_, row - 1) : nullptr,
            at(last_, row),
            at(last_, std::min(row + 1, down_ - 1)),
            at(last_, static_cast<int>(elsewhere)),
            across_,
            camera_,
            is_jolt(change()) || was_jolted_ ? change() : Motion()};
  }

  // The shift is negated, because a motion vector points back to where the picture was.
  void follow_camera(Point shift) {
    camera_ = {
        static_cast<int16_t>(std::clamp(-shift.x, -kMotionAcross, kMotionAcross) *
                             kMotionFractions),
        static_cast<int16_t>(std::clamp(-shift.y, -kMotionDown, kMotionDown) * kMotionFractions)};
  }

  void forget() {
    frames_ = 0;
    camera_ = last_camera_ = {};
    was_jolted_ = false;
  }
  void end_frame() {
    std::swap(found_, last_);
    was_jolted_ = frames_ > 0 && is_jolt(change());
    last_camera_ = frames_ > 0 ? camera_ : Motion();
    ++frames_;
  }

 private:
  [[nodiscard]] Motion change() const {
    return {static_cast<int16_t>(camera_.x - last_camera_.x),
            static_cast<int16_t>(camera_.y - last_camera_.y)};
  }
  // The camera's shift is in whole samples. Unless it is shaking, a change of one is only rounding.
  static bool is_jolt(Motion change) {
    return std::max(std::abs(change.x), std::abs(change.y)) > kMotionFractions;
  }

  [[nodiscard]] BlockRecord* at(BlockRecord* records, int row) const {
    return records + ptrdiff_t{row} * across_;
  }

  int across_;
  int down_;
  BlockRecord* found_;
  BlockRecord* last_;
  uint32_t frames_ = 0;
  Motion camera_;
  Motion last_camera_;
  bool was_jolted_ = false;
};

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_TEMPORAL_MOTION_FIELD_H_
