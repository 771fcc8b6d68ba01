#include "src/temporal/component_history.h"

#include <type_traits>

namespace sureband::detail {
namespace {

// The mismatch of what has come in from outside the frame.
constexpr float kUnseen = 100;

constexpr int reach_of(int scale_y) { return divide_up(kMotionDown + 1, scale_y) + kMostTaps / 2; }

}  // namespace

ComponentHistory::ComponentHistory(int width, int height, int scale_x, int scale_y, Arena& history,
                                   Arena& workspace)
    : width_(width),
      height_(height),
      scale_x_(scale_x),
      scale_y_(scale_y),
      samples_(width, height, block_rows() + reach_of(scale_y), history, workspace),
      states_(divide_up(width, kBinSize), divide_up(height, kBinSize),
              divide_up(reach_of(scale_y), kBinSize), history, workspace) {}

void ComponentHistory::describe(int block_row, BlockRow& row) const {
  const int top = block_row * block_rows();
  row.rows = std::min(block_rows(), height_ - top);
  row.width = width_;
  row.scale_x = scale_x_;
  row.scale_y = scale_y_;
  for (int y = -reach_of(scale_y_); y < block_rows() + reach_of(scale_y_); ++y)
    row.old_rows[kHistoryReach + y] = samples_.old_row(top + y);
  for (int y = 0; y < block_rows(); ++y) row.difference[y] = samples_.new_row(top + y);
}

void ComponentHistory::describe(int block_row, StateRows& rows) const {
  const int top = block_row * block_rows() / kBinSize;
  const int bins_down = divide_up(height_, kBinSize);
  rows.count = std::min(block_rows() / kBinSize, bins_down - top);
  rows.bins_across = divide_up(width_, kBinSize);
  rows.scale_x = scale_x_;
  rows.scale_y = scale_y_;
  for (int y = top - StateRows::kReach; y < top + rows.count + StateRows::kReach; ++y)
    rows.rows[StateRows::kReach + y - top] = y >= 0 && y < bins_down ? states_.old_row(y) : nullptr;
}

BinState StateRows::at_rest(int block) const {
  const int x = std::min((2 * block + 1) * kMotionBlock / kBinSize / 2, bins_across - 1);
  const uint16_t* const middle = rows[kReach + count / 2];
  return {middle[x]};
}

void StateRows::carry(int block, Motion motion, bool repeats, float mismatch,
                      const EvidenceRow* evidence) const {
  static_assert(kMotionFractions * kBinSize == 64);
  const int across = (motion.x / scale_x + 32) >> 6;
  const uint16_t* const* const old = rows + kReach + ((motion.y / scale_y + 32) >> 6);
  const float sign = repeats ? -1 : 1;
  // A constant count of bins lets the compiler make a vector of them.
  const auto carry_bins = [&](auto bins) {
    const int to = block * bins;
    const int from = to + across;
    const bool is_inside = from >= 0 && from + bins <= bins_across;
    for (int y = 0; y < count; ++y) {
      float* const codes = evidence[y].state + to;
      std::fill_n(evidence[y].assumed_mismatch + to, int{bins}, mismatch);
      if (is_inside && old[y] != nullptr) {
        for (int x = 0; x < bins; ++x) codes[x] = static_cast<float>(old[y][from + x]) * sign;
        continue;
      }
      for (int x = 0; x < bins; ++x) {
        const bool is_seen = old[y] != nullptr && from + x >= 0 && from + x < bins_across;
        codes[x] = static_cast<float>(is_seen ? old[y][from + x] : BinState::kFirst) * sign;
        if (!is_seen) evidence[y].assumed_mismatch[to + x] = kUnseen;
      }
    }
  };
  constexpr int kBins = kMotionBlock / kBinSize;
  if (scale_x == 1) return carry_bins(std::integral_constant<int, kBins>());
  if (scale_x == 2) return carry_bins(std::integral_constant<int, kBins / 2>());
  carry_bins(kBins / scale_x);
}

}  // namespace sureband::detail
