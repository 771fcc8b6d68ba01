#include "src/stream/component.h"

#include <algorithm>

#include "src/sure/accumulator.h"

namespace sureband::detail {

TileScratch::TileScratch(const Plan& plan, Memory& memory) {
  const GroupPlan& tallest = plan.groups[0];
  const int rows = tallest.tile.rows;
  filter = memory.take_for_each_part<uint8_t>(static_cast<int64_t>(plan.filter_scratch_bytes));
  derivatives = memory.take_for_each_part<float>(plan.recipe->count * tallest.tile.columns * rows);
  input_rows = memory.take_for_each_part<float*>(rows + 2 * tallest.reach_y);
  residual_rows = memory.take_for_each_part<float*>(rows * plan.recipe->count);
  recursive_pixels = memory.take_for_each_part<int64_t>(1);
}

Component::Component(const Plan& plan, const GroupPlan& group, const Ring<float>& input,
                     Memory& memory)
    : plan_(&plan),
      group_(&group),
      input_(input),
      weigher_(plan.weigher, group.group.width, group.tile.rows,
               plan.ring(group, Stage::filter).rows, memory.shared) {
  const RingShape residual = plan.ring(group, Stage::filter);
  RingShape blended = plan.ring(group, Stage::blend);
  blended.rows = static_cast<int16_t>(std::max(int{blended.rows}, group.tile.rows) + residual.rows -
                                      group.tile.rows);
  blended_ = Ring<float>(plan.parts, group.group, blended, memory);
  const int strips = divide_up(plan.parts.widest_span(group.group), kTileAlignment);
  for (int k = 0; k < plan.recipe->count; ++k) {
    if (k > 0) later_residuals_[k - 1] = Ring<float>(plan.parts, group.group, residual, memory);
    needs_[k] = plan.needs(k, group.tile);
    states_[k] = memory.shared.take<uint8_t>(static_cast<int64_t>(needs_[k].state_bytes));
    carries_[k] = memory.take_for_each_part<float>(needs_[k].carry_floats * strips);
  }
}

void Component::configure(const NoiseProfile& noise, float strength, BilateralWidths widths) {
  bypassed_ = false;
  assumed_ = noise;
  assumed_.sigma *= std::max(strength, 1.0F);
  amount_ = std::min(strength, 1.0F);
  for (int k = 0; k < plan_->recipe->count; ++k) {
    const Candidate& candidate = plan_->recipe->candidates[k];
    const BilateralSettings bilateral = plan_->bilateral(k, widths);
    candidate.kind->configure(plan_->recipe->takes_paper_settings ? &bilateral : candidate.settings,
                              group_->tile, assumed_, Arena(states_[k], needs_[k].state_bytes));
  }
}

void Component::begin_band(int step) {
  const Plan::Rows band = plan_->rows_in_step(*group_, Stage::filter, step);
  step_ = step;
  band_top_ = band.first;
  band_rows_ = band.end - band.first;
  if (step == 0) carry_is_empty_ = true;
}

void Component::filter(const Span& span, const TileScratch& scratch) const {
  const Plan::Rows arrived = plan_->rows_in_step(*group_, Stage::intake, step_);
  input_.collect_edges(arrived.first, arrived.end, span);
  const int reach = group_->reach_y;
  // Kernels ignore what lies beyond the reach of a short last band, so any row will do there.
  for (int y = -reach; y < group_->tile.rows + reach; ++y) {
    scratch.input_rows[span.part][y + reach] =
        input_.mirrored_row(band_top_ + std::min(y, band_rows_ + reach - 1), span);
  }
  for (int k = 0; k < plan_->recipe->count; ++k) {
    float** const rows = residual_rows(k, span, scratch);
    for (int y = 0; y < group_->tile.rows; ++y) {
      rows[y] = residuals(k).new_row(band_top_ + y, span);
      if (bypassed_) std::fill_n(rows[y] + span.left, span.count(), 0.0F);
    }
  }
  if (bypassed_) return;
  for (int x = span.left; x < span.right; x += group_->tile.columns) {
    const int columns = std::min(group_->tile.columns, span.right - x);
    filter_tile(span, x, columns, scratch);
    accumulate_tile(span, x, columns, scratch);
  }
}

void Component::filter_tile(const Span& span, int left, int columns,
                            const TileScratch& scratch) const {
  const TileShape shape = group_->tile;
  Tile tile;
  tile.input = scratch.input_rows[span.part] + group_->reach_y;
  tile.left = left;
  tile.columns = columns;
  tile.rows = band_rows_;
  tile.at_top = carry_is_empty_;
  for (int k = 0; k < plan_->recipe->count; ++k) {
    tile.residual = residual_rows(k, span, scratch);
    tile.derivative = scratch.derivatives[span.part] + k * shape.columns * shape.rows;
    tile.carry =
        carries_[k][span.part] + (left - span.left) / kTileAlignment * needs_[k].carry_floats;
    tile.scratch = Arena(scratch.filter[span.part], needs_[k].scratch_bytes);
    const Engine engine =
        plan_->recipe->candidates[k].kind->filter(plan_->target, states_[k], tile);
    if (engine == Engine::recursive) *scratch.recursive_pixels[span.part] += columns * band_rows_;
  }
}

void Component::accumulate_tile(const Span& span, int left, int columns,
                                const TileScratch& scratch) const {
  const TileShape shape = group_->tile;
  const int cell_rows = plan_->weigher.field.cell_rows;
  const int count = plan_->recipe->count;
  CellRow row;
  row.candidates = plan_->weigher.terms;
  row.derivative_stride = shape.columns;
  row.last_is_input = plan_->weigher.terms > count;
  row.left = left;
  row.columns = columns;
  row.sigma = assumed_.sigma;
  for (int top = 0; top < band_rows_; top += cell_rows) {
    row.rows = std::min(cell_rows, band_rows_ - top);
    for (int k = 0; k < count; ++k) {
      row.residual[k] = residual_rows(k, span, scratch) + top;
      row.derivative[k] = scratch.derivatives[span.part] + (k * shape.rows + top) * shape.columns;
    }
    if (row.last_is_input)
      row.residual[count] = scratch.input_rows[span.part] + group_->reach_y + top;
    accumulate(plan_->target, row, weigher_.cell_sums(top / cell_rows) + left / kCellColumns,
               weigher_.stride());
  }
}

void Component::finish_band() {
  carry_is_empty_ = bypassed_;
  const int cell_rows = plan_->weigher.field.cell_rows;
  for (int top = 0; top < band_rows_; top += cell_rows) {
    if (bypassed_) weigher_.clear_cells(top / cell_rows);
    const bool is_last = band_top_ + top + cell_rows >= group_->group.height;
    const NoiseProfile noise = bypassed_ ? NoiseProfile() : assumed_;
    weigher_.add(plan_->target, top / cell_rows, is_last, noise.sigma, noise.correlation);
  }
}

void Component::blend(const Span& span) const {
  const Plan::Rows rows = plan_->rows_in_step(*group_, Stage::blend, step_);
  for (int y = rows.first; y < rows.end; ++y) blend_row(y, span);
}

void Component::blend_row(int y, const Span& span) const {
  const int left = span.left;
  float* const out = blended_.row(y, span) + left;
  BlendRow row;
  row.input = input_.row(y, span);
  weigher_.supply(y, row);
  for (int k = 0; k < row.candidates; ++k)
    row.residual[k] = k < plan_->recipe->count ? residuals(k).row(y, span) : row.input;
  detail::blend(plan_->target, row, left, span.count(), out);
  if (plan_->recipe->limits_overshoot) {
    // Correlated noise lifts a whole neighbourhood at once, so the truth can lie well outside it.
    const float leeway = bypassed_ ? 0 : 4 * assumed_.correlation * assumed_.sigma;
    limit_overshoot(plan_->target, input_.mirrored_row(y - 1, span) + left, row.input + left,
                    input_.mirrored_row(y + 1, span) + left, leeway, span.count(), out);
  }
  blended_.post_edges(y, span);
}

void Component::begin_output(int first, int end, const Span& span) const {
  const int reach = plan_->recipe->polish.reach;
  blended_.collect_edges(first == 0 ? 0 : first + reach, end + reach, span);
}

void Component::output_piece(int y, const Span& span, int left, int count, float* out) const {
  const PolishSettings& settings = plan_->recipe->polish;
  const auto blended = [&](int dy) { return blended_.mirrored_row(y + dy, span) + left; };
  if (settings.reach == 0 || bypassed_) {
    std::copy_n(blended(0), count, out);
  } else {
    const PolishRows rows{
        {blended(-settings.reach), blended(-1), blended(0), blended(1), blended(settings.reach)}};
    polish(plan_->target, settings, assumed_.sigma, rows, count, out);
  }
  if (!bypassed_ && amount_ < 1)
    keep_grain(plan_->target, input_.row(y, span) + left, amount_, count, out);
}

}  // namespace sureband::detail
