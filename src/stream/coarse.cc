#include "src/stream/coarse.h"

#include <algorithm>
#include <limits>

#include "src/filter/enlarge.h"
#include "src/stream/leveller.h"

namespace sureband::detail {

CoarseScale::CoarseScale(const Plan& plan, const GroupPlan& group, bool is_luma, Memory& memory)
    : plan_(&plan), group_(&group), is_luma_(is_luma) {
  if (!plan.runs(Stage::coarse)) return;
  means_ = Ring<float>(plan.parts, group.group, plan.ring(group, Stage::reduce), memory);
  results_ = Ring<float>(plan.parts, group.group, plan.ring(group, Stage::coarse), memory);
  if (is_bilateral()) {
    inverse_tolerances_ =
        Ring<float>(plan.parts, group.group, plan.ring(group, Stage::coarse), memory);
    return;
  }
  needs_ = plan.coarse_needs();
  state_ = memory.shared.take<uint8_t>(static_cast<int64_t>(needs_.state_bytes));
  const int bins = divide_up(plan.parts.widest_span(group.group), kBinSize) + 2 * kCoarseMargin;
  carry_ = memory.take_for_each_part<float>(needs_.carry_floats * divide_up(bins, kTileAlignment));
}

void CoarseScale::configure(const NoiseProfile& noise) {
  const NoiseProfile reduced = noise.reduced(kBinSize);
  sigma_ = reduced.sigma;
  if (is_bilateral()) {
    const CoarseBilateral& settings = *plan_->recipe->coarse_bilateral;
    bilateral_ = is_luma_ ? settings.luma : settings.chroma;
    // Far below its full size, the tolerance would cost as much and do nothing.
    const float share = std::min(noise.correlation / settings.luma_full_at, 1.0F);
    if (is_luma_) bilateral_.tolerance *= share < 0.1F ? 0 : share;
  } else {
    kSpectralFilter.configure(plan_->recipe->coarse, plan_->coarse_tile(), reduced,
                              Arena(state_, needs_.state_bytes));
  }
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
  const int first = bins.left - 1;
  const int count = bins.count() + 2;
  for (int y = rows.first; y < rows.end; ++y) {
    if (is_bilateral()) {
      // The rows beside this one may be filtered, and are interpolated with it.
      std::copy_n(means_.row(y, bins) + first, count, results_.new_row(y, bins) + first);
      std::fill_n(inverse_tolerances_.new_row(y, bins) + first, count,
                  std::numeric_limits<float>::max());
    } else {
      std::fill_n(results_.new_row(y, bins) + first, count, 0.0F);
    }
  }
}

void CoarseScale::run_step(int step, bool resumes, const Ring<float>& input,
                           const Ring<float>& levels, const Span& span,
                           const TileScratch& scratch) const {
  if (is_bilateral() && bilateral_.tolerance == 0) return skip_step(step, input, span);
  reduce(step, input, span);
  const Plan::Rows rows = plan_->rows_in_step(*group_, Stage::coarse, step);
  if (is_bilateral()) {
    for (int y = rows.first; y < rows.end; ++y) smooth_row(y, levels, span.reduced(kBinSize));
    return;
  }
  const int hop = plan_->coarse_tile().rows;
  for (int top = rows.first; top < rows.end; top += hop) {
    shrink_rows({top, std::min(top + hop, rows.end)}, top == 0 || (!resumes && top == rows.first),
                levels, span.reduced(kBinSize), scratch);
  }
}

void CoarseScale::smooth_row(int y, const Ring<float>& levels, const Span& bins) const {
  const int first = bins.left - 1;
  BinBilateralRows rows;
  for (int i = 0; i < 3; ++i) rows.means[i] = means_.mirrored_row(y + i - 1, bins) + first;
  rows.levels = levels.row(y, bins) + first;
  rows.smoothed = results_.new_row(y, bins) + first;
  rows.inverse_tolerance = inverse_tolerances_.new_row(y, bins) + first;
  smooth_bins(plan_->target, bilateral_, sigma_, rows, bins.count() + 2);
}

// One row of DCT blocks.
void CoarseScale::shrink_rows(Plan::Rows rows, bool at_top, const Ring<float>& levels,
                              const Span& bins, const TileScratch& scratch) const {
  constexpr int kMostRows = 16;
  const TileShape shape = plan_->coarse_tile();
  const int size = plan_->recipe->coarse->size;
  // A carry that starts in the middle of a frame has no rows above it, and mirrors those below.
  const float* input[2 * kMostRows];
  for (int y = at_top ? shape.rows - size : 0; y < size; ++y)
    input[kMostRows + y] = means_.mirrored_row(rows.first + (y < 0 ? -1 - y : y), bins);
  float* residual[kMostRows];
  for (int y = 0; y < shape.rows; ++y) residual[y] = results_.new_row(rows.first + y, bins);

  // The blocks' levels are those of one row near their middle, at one bin in four.
  const float* const level = levels.mirrored_row(rows.first + kCoarseLevelRow, bins);
  float* const sparse = scratch.residuals[bins.part];
  const int margin = divide_up(needs_.level_reach, kBinSize);
  const float* level_rows[kMostRows / 2];

  Tile tile;
  tile.input = input + kMostRows;
  tile.level = level_rows + kMostRows / 4;
  tile.residual = residual;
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
  if (is_bilateral() && bilateral_.tolerance == 0) return;
  const Span bins = span.reduced(kBinSize);
  const int first = left / kBinSize;
  const int row = y / kBinSize;
  // From the middle of the bin, in bins.
  const float offset = (static_cast<float>(y % kBinSize) + 0.5F) / kBinSize - 0.5F;
  // The bilateral filter finishes the row below only in time for a bin's last row of pixels. The
  // one before that is extrapolated from above, which is still exact on a gradient.
  const int side = offset < 0 || (is_bilateral() && y % kBinSize != kBinSize - 1) ? -1 : 1;
  const EnlargeRows rows{results_.row(row, bins) + first,
                         results_.mirrored_row(row + side, bins) + first,
                         offset * static_cast<float>(side)};
  if (is_bilateral()) {
    draw_toward_bins(plan_->target, rows, inverse_tolerances_.row(row, bins) + first, count, out);
  } else {
    constexpr float kMostSigmas = 4;
    add_enlarged(plan_->target, rows, levels + first, kMostSigmas * sigma_, count, out);
  }
}

}  // namespace sureband::detail
