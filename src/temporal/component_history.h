// What one component keeps from frame to frame: its fused samples, and the state of each bin.
#ifndef SUREBAND_SRC_TEMPORAL_COMPONENT_HISTORY_H_
#define SUREBAND_SRC_TEMPORAL_COMPONENT_HISTORY_H_

#include "src/temporal/bin_state.h"
#include "src/temporal/block_row.h"
#include "src/temporal/gains.h"
#include "src/temporal/rolling_plane.h"

namespace sureband::detail {

// The last frame's states of the bins around a row of blocks.
struct StateRows {
  static constexpr int kReach = divide_up(kMotionDown + 1, kBinSize);

  // At the middle of a block of the first component that has not moved.
  [[nodiscard]] BinState at_rest(int block) const;
  // Carries the states along with a block into its evidence, and sets the assumed mismatch.
  void carry(int block, Motion motion, bool repeats, float mismatch,
             const EvidenceRow* evidence) const;

  const uint16_t* rows[kMotionBlock / kBinSize + 2 * kReach];  // Null outside the frame.
  int count;        // Rows of bins that the blocks have in the frame.
  int bins_across;  // Of the frame.
  int scale_x;
  int scale_y;
};

class ComponentHistory {
 public:
  ComponentHistory() = default;
  // The scales are the first component's samples for each of this one's.
  ComponentHistory(int width, int height, int scale_x, int scale_y, Arena& history,
                   Arena& workspace);

  [[nodiscard]] int block_rows() const { return kMotionBlock / scale_y_; }
  [[nodiscard]] int block_columns() const { return kMotionBlock / scale_x_; }
  [[nodiscard]] const RollingPlane<float>& samples() const { return samples_; }
  // The codes of BinState.
  [[nodiscard]] const RollingPlane<uint16_t>& states() const { return states_; }

  // Fills in all of a row of blocks but its fresh rows.
  void describe(int block_row, BlockRow& row) const;

  void describe(int block_row, StateRows& rows) const;

  void end_frame() {
    samples_.roll();
    states_.roll();
  }

 private:
  int width_ = 0;
  int height_ = 0;
  int scale_x_ = 1;
  int scale_y_ = 1;
  RollingPlane<float> samples_;
  RollingPlane<uint16_t> states_;
};

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_TEMPORAL_COMPONENT_HISTORY_H_
