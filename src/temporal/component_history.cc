#include "src/temporal/component_history.h"

namespace sureband::detail {
namespace {

// The V of what has come in from outside the frame.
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
      variance_(divide_up(width, kBinSize), divide_up(height, kBinSize),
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

float ComponentHistory::variance_at(int block_row, int block) const {
  const int x = std::min(block * block_columns() + block_columns() / 2, width_ - 1) / kBinSize;
  const int y = (block_row * block_rows() + block_rows() / 2) / kBinSize;
  return static_cast<float>(variance_.old_row(y)[x]) / kVarianceSteps;
}

void ComponentHistory::carry_variance(int block_row, int block, Motion motion, float factor,
                                      const EvidenceRow* rows, int count) const {
  static_assert(kMotionFractions * kBinSize == 64);
  const int columns = block_columns() / kBinSize;
  const int to = block * columns;
  const int from = to + ((motion.x / scale_x_ + 32) >> 6);
  const int top = block_row * block_rows() / kBinSize + ((motion.y / scale_y_ + 32) >> 6);
  const int bins_across = divide_up(width_, kBinSize);
  const int bins_down = divide_up(height_, kBinSize);
  const float step = factor / kVarianceSteps;
  const bool is_inside = from >= 0 && from + columns <= bins_across;
  for (int y = 0; y < count; ++y) {
    const int16_t* const old = variance_.old_row(top + y);
    float* const prior = rows[y].prior + to;
    const bool has_row = top + y >= 0 && top + y < bins_down;
    if (has_row && is_inside) {
      for (int x = 0; x < columns; ++x) prior[x] = static_cast<float>(old[from + x]) * step;
      continue;
    }
    for (int x = 0; x < columns; ++x) {
      const bool is_seen = has_row && from + x >= 0 && from + x < bins_across;
      prior[x] = is_seen ? static_cast<float>(old[from + x]) * step : kUnseen;
    }
  }
}

}  // namespace sureband::detail
