#include "src/stream/component.h"

#include <algorithm>

#include "src/sure/accumulator.h"

namespace sureband::detail {

Component::Component(const Plan& plan, const GroupPlan& group, Arena& arena)
    : plan_(&plan),
      group_(&group),
      input_(plan, group.group, group.input_rows, group.reach_x, arena),
      weigher_(plan.weigher, group.group.width, group.tile.rows, group.kept_rows, arena) {
  for (int k = 0; k < plan.recipe->count; ++k) {
    const Needs needs = plan.needs(k, group.tile);
    residuals_[k] =
        k == 0 ? Ring(plan, group.group, group.blended_rows, plan.recipe->polish.reach, arena)
               : Ring(plan, group.group, group.kept_rows, 0, arena);
    states_[k] = arena.take<uint8_t>(static_cast<int64_t>(needs.state_bytes));
    carry_floats_[k] = needs.carry_floats;
    carries_[k] =
        arena.take<float>(needs.carry_floats * divide_up(group.group.width, kTileGranule) +
                          (needs.carry_floats > 0 ? (plan.parts + 1) * part_gap(plan) : 0));
  }
}

void Component::configure(const NoiseProfile& noise, Trial sigmas) {
  noise_ = noise;
  if (noise.sigma == 0) return;
  for (int k = 0; k < plan_->recipe->count; ++k) {
    const Candidate& candidate = plan_->recipe->candidates[k];
    const BilateralSettings bilateral = plan_->bilateral(k, sigmas);
    candidate.kind->configure(plan_->is_paper ? &bilateral : candidate.settings, group_->tile,
                              noise, states_[k]);
  }
}

void Component::begin_band(int band) {
  band_top_ = band * group_->tile.rows;
  band_rows_ = std::min(group_->tile.rows, group_->group.height - band_top_);
  if (band == 0) carry_is_empty_ = true;
}

void Component::point_at_band(const Span& span, const PartScratch& scratch) const {
  for (int y = 0; y < group_->tile.rows + 2 * group_->reach_y; ++y) {
    scratch.band_input[y] =
        input_.row(mirror(band_top_ + y - group_->reach_y, group_->group.height), span);
  }
  for (int k = 0; k < plan_->recipe->count; ++k) {
    for (int y = 0; y < group_->tile.rows; ++y)
      scratch.band_residuals[k * group_->tile.rows + y] = residuals_[k].row(band_top_ + y, span);
  }
}

// Rows [first, end) are about to be read with `reach` more each way, and earlier ones have been.
void Component::collect_new_edges(const Ring& ring, int first, int end, int reach,
                                  const Span& span) const {
  if (plan_->parts == 1 || reach == 0) return;
  ring.collect_edges(first == 0 ? 0 : first + reach, std::min(end + reach, group_->group.height),
                     span);
}

void Component::filter(const Span& span, PartScratch& scratch) const {
  point_at_band(span, scratch);
  collect_new_edges(input_, band_top_, band_top_ + band_rows_, group_->reach_y, span);
  if (noise_.sigma == 0) {
    for (int k = 0; k < plan_->recipe->count; ++k) {
      for (int y = 0; y < band_rows_; ++y)
        std::fill_n(residual_rows(k, scratch)[y] + span.left, span.count(), 0.0F);
    }
    return;
  }
  for (int x = span.left; x < span.right; x += group_->tile.columns) {
    const int columns = std::min(group_->tile.columns, span.right - x);
    filter_tile(span.part, x, columns, scratch);
    accumulate_tile(x, columns, scratch);
  }
}

void Component::filter_tile(int part, int left, int columns, PartScratch& scratch) const {
  const TileShape shape = group_->tile;
  for (int k = 0; k < plan_->recipe->count; ++k) {
    float* const carry =
        carry_floats_[k] == 0
            ? nullptr
            : carries_[k] + left / kTileGranule * carry_floats_[k] + (part + 1) * part_gap(*plan_);
    const Tile tile{scratch.band_input + group_->reach_y,
                    residual_rows(k, scratch),
                    scratch.derivatives + k * shape.columns * shape.rows,
                    left,
                    columns,
                    band_rows_,
                    carry_is_empty_,
                    carry,
                    scratch.filter};
    const Engine engine =
        plan_->recipe->candidates[k].kind->filter(plan_->target, states_[k], tile);
    if (engine == Engine::recursive) scratch.recursive_pixels += columns * band_rows_;
  }
}

void Component::accumulate_tile(int left, int columns, const PartScratch& scratch) const {
  const TileShape shape = group_->tile;
  const int cell_rows = plan_->weigher.field.cell_rows;
  const int count = plan_->recipe->count;
  CellRow row{
      plan_->weigher.terms, {}, {}, shape.columns, plan_->weigher.terms > count, left, columns, 0,
      noise_.sigma};
  for (int top = 0; top < band_rows_; top += cell_rows) {
    row.rows = std::min(cell_rows, band_rows_ - top);
    for (int k = 0; k < count; ++k) {
      row.residual[k] = residual_rows(k, scratch) + top;
      row.derivative[k] = scratch.derivatives + (k * shape.rows + top) * shape.columns;
    }
    if (row.last_is_input) row.residual[count] = scratch.band_input + group_->reach_y + top;
    accumulate(plan_->target, row, weigher_.cell_sums(top / cell_rows) + left / kCellColumns,
               weigher_.stride());
  }
}

void Component::finish_band() {
  carry_is_empty_ = noise_.sigma == 0;
  const int cell_rows = plan_->weigher.field.cell_rows;

  for (int top = 0; top < band_rows_; top += cell_rows) {
    if (noise_.sigma == 0) weigher_.clear_cells(top / cell_rows);
    const bool is_last = band_top_ + top + cell_rows >= group_->group.height;
    weigher_.add(plan_->target, top / cell_rows, is_last, noise_.sigma, noise_.correlation);
  }
}

void Component::blend_row(int y, const Span& span) const {
  const int left = span.left;
  const Ring& blended = residuals_[0];
  float* const out = blended.row(y, span) + left;
  BlendRow row;
  row.input = input_.row(y, span);
  weigher_.supply(y, row);
  for (int k = 0; k < row.candidates; ++k)
    row.residual[k] = k < plan_->recipe->count ? residuals_[k].row(y, span) : row.input;
  blend(plan_->target, row, left, span.count(), out);
  if (plan_->is_paper) return;
  // Correlated noise lifts a whole neighbourhood at once, so the truth can lie well outside it.
  const float leeway = 4 * noise_.correlation * noise_.sigma;
  const int height = group_->group.height;
  limit_overshoot(plan_->target, input_.row(mirror(y - 1, height), span) + left, row.input + left,
                  input_.row(mirror(y + 1, height), span) + left, leeway, span.count(), out);
  blended.post_edges(y, span);
}

void Component::begin_output(int first, int end, const Span& span) const {
  collect_new_edges(residuals_[0], first, end, plan_->recipe->polish.reach, span);
}

void Component::output_row(int y, const Span& span, int left, int count, float amount,
                           float* out) const {
  const PolishSettings& settings = plan_->recipe->polish;
  const auto blended = [&](int dy) {
    return residuals_[0].row(mirror(y + dy, group_->group.height), span) + left;
  };
  if (settings.reach > 0 && noise_.sigma > 0) {
    const PolishRows rows{
        {blended(-settings.reach), blended(-1), blended(0), blended(1), blended(settings.reach)}};
    polish(plan_->target, settings, noise_.sigma, rows, count, out);
  } else {
    std::copy_n(blended(0), count, out);
  }
  if (amount < 1) keep_grain(plan_->target, input_.row(y, span) + left, amount, count, out);
}

}  // namespace sureband::detail
