#include "src/stream/coarse.h"

#include <algorithm>
#include <cmath>

#include "src/filter/enlarge.h"
#include "src/stream/leveller.h"

namespace sureband::detail {

CoarseScale::CoarseScale(const Plan& plan, const GroupPlan& group, Memory& memory)
    : plan_(&plan), group_(&group) {
  if (!plan.runs(Stage::coarse)) return;
  means_ = Ring<float>(plan.parts, group.group, plan.ring(group, Stage::reduce), memory);
  corrections_ = Ring<float>(plan.parts, group.group, plan.ring(group, Stage::coarse), memory);
  needs_ = plan.coarse_needs();
  state_ = memory.shared.take<uint8_t>(static_cast<int64_t>(needs_.state_bytes));
  const int bins = divide_up(plan.parts.widest_span(group.group), kBinSize) + 2 * kCoarseMargin;
  carry_ = memory.take_for_each_part<float>(needs_.carry_floats * divide_up(bins, kTileAlignment));
}

void CoarseScale::configure(const NoiseProfile& noise) {
  const NoiseProfile reduced = noise.reduced(kBinSize);
  kSpectralFilter.configure(plan_->recipe->coarse, plan_->coarse_tile(), reduced,
                            Arena(state_, needs_.state_bytes));
  constexpr float kMostSigmas = 4;
  most_correction_ = kMostSigmas * reduced.sigma;
}

void CoarseScale::reduce(int step, const Ring<float>& input, const Span& span) const {
  const Plan::Rows rows = plan_->rows_in_step(*group_, Stage::reduce, step);
  const Span bins = span.reduced(kBinSize);
  const int border = plan_->ring(*group_, Stage::reduce).border;
  const int first = bins.left - border;
  for (int y = rows.first; y < rows.end; ++y) {
    average_bins(plan_->target, bin_rows(input, y, first, span), bins.count() + 2 * border,
                 means_.new_row(y, bins) + first);
  }
}

void CoarseScale::skip_step(int step, const Ring<float>& input, const Span& span) const {
  reduce(step, input, span);
  const Plan::Rows rows = plan_->rows_in_step(*group_, Stage::coarse, step);
  const Span bins = span.reduced(kBinSize);
  for (int y = rows.first; y < rows.end; ++y)
    std::fill_n(corrections_.new_row(y, bins) + bins.left - 1, bins.count() + 2, 0.0F);
}

void CoarseScale::run_step(int step, bool resumes, const Ring<float>& input,
                           const Ring<float>& levels, const Span& span,
                           const TileScratch& scratch) const {
  reduce(step, input, span);
  const Plan::Rows rows = plan_->rows_in_step(*group_, Stage::coarse, step);
  const int hop = plan_->coarse_tile().rows;
  for (int top = rows.first; top < rows.end; top += hop) {
    filter_rows({top, std::min(top + hop, rows.end)}, top == 0 || (!resumes && top == rows.first),
                levels, span.reduced(kBinSize), scratch);
  }
}

// One hop of the blocks.
void CoarseScale::filter_rows(Plan::Rows rows, bool at_top, const Ring<float>& levels,
                              const Span& bins, const TileScratch& scratch) const {
  constexpr int kMostRows = 16;
  const TileShape shape = plan_->coarse_tile();
  const int size = plan_->recipe->coarse->size;
  // A carry that starts in the middle of a frame has no rows above it, and mirrors those below.
  const float* input[2 * kMostRows];
  for (int y = at_top ? shape.rows - size : 0; y < size; ++y)
    input[kMostRows + y] = means_.mirrored_row(rows.first + (y < 0 ? -1 - y : y), bins);
  float* residual[kMostRows];
  for (int y = 0; y < shape.rows; ++y) residual[y] = corrections_.new_row(rows.first + y, bins);

  // The blocks' levels are those of one row near their middle, at one bin in four.
  const float* const level = levels.mirrored_row(rows.first + kCoarseLevelRow, bins);
  float* const sparse = scratch.residuals[bins.part];
  const int margin = divide_up(needs_.level_reach, kBinSize);
  const float* level_rows[kMostRows / 2];

  Tile tile;
  tile.input = input + kMostRows;
  tile.level = level_rows + kMostRows / 4;
  tile.residual = residual;
  tile.derivative = scratch.derivatives[bins.part];
  tile.rows = rows.end - rows.first;
  tile.at_top = at_top;
  tile.scratch = Arena(scratch.filter[bins.part], needs_.scratch_bytes);
  tile.carry = carry_[bins.part];
  for (tile.left = bins.left - kCoarseMargin; tile.left <= bins.right; tile.left += shape.columns) {
    tile.columns = std::min(shape.columns, bins.right + 1 - tile.left);
    for (int i = -margin; i < divide_up(tile.columns, kBinSize) + margin; ++i)
      sparse[margin + i] = level[tile.left + i * kBinSize + 1];
    std::fill_n(level_rows, kMostRows / 2, sparse + margin - tile.left / kBinSize);
    kSpectralFilter.filter(plan_->target, state_, tile);
    tile.carry += needs_.carry_floats * shape.columns / kTileAlignment;
  }
}

void CoarseScale::correct(int y, const Span& span, const float* levels, int left, int count,
                          float* out) const {
  const Span bins = span.reduced(kBinSize);
  const int first = left / kBinSize;
  const float offset = (static_cast<float>(y % kBinSize) + 0.5F) / kBinSize - 0.5F;
  EnlargeRows rows;
  rows.near = corrections_.row(y / kBinSize, bins) + first;
  rows.far = corrections_.mirrored_row(y / kBinSize + (offset < 0 ? -1 : 1), bins) + first;
  rows.far_share = std::abs(offset);
  rows.levels = levels + first;
  rows.most = most_correction_;
  add_enlarged(plan_->target, rows, count, out);
}

}  // namespace sureband::detail
