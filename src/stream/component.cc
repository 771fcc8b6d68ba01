#include "src/stream/component.h"

#include <algorithm>

#include "src/sure/accumulator.h"

namespace sureband::detail {

Component::Component(const Plan& plan, const GroupPlan& group, Arena& arena)
    : plan_(&plan),
      group_(&group),
      input_(group.group.width, group.input_rows, group.reach_x, arena),
      weigher_(plan.weigher, group.group.width, group.tile.rows, group.kept_rows, arena),
      band_input_(arena.take<float*>(group.tile.rows + 2 * group.reach_y)),
      band_residuals_(arena.take<float*>(group.tile.rows * plan.recipe->count)) {
  for (int k = 0; k < plan.recipe->count; ++k) {
    const Needs needs = plan.needs(k, group.tile);
    residuals_[k] =
        k == 0 ? Ring(group.group.width, group.blended_rows, plan.recipe->polish.reach, arena)
               : Ring(group.group.width, group.kept_rows, 0, arena);
    states_[k] = arena.take<uint8_t>(static_cast<int64_t>(needs.state_bytes));
    carry_floats_[k] = needs.carry_floats;
    carries_[k] =
        arena.take<float>(needs.carry_floats * divide_up(group.group.width, kTileGranule));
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
  const int height = group_->group.height;
  band_top_ = band * group_->tile.rows;
  band_rows_ = std::min(group_->tile.rows, height - band_top_);
  if (band == 0) carry_is_empty_ = true;
  for (int y = 0; y < group_->tile.rows + 2 * group_->reach_y; ++y) {
    band_input_[y] = input_.row(mirror(band_top_ + y - group_->reach_y, height));
  }
  for (int k = 0; k < plan_->recipe->count; ++k) {
    for (int y = 0; y < group_->tile.rows; ++y)
      band_residuals_[k * group_->tile.rows + y] = residuals_[k].row(band_top_ + y);
  }
}

void Component::filter(int left, int right, PartScratch& scratch) const {
  if (noise_.sigma == 0) {
    for (int k = 0; k < plan_->recipe->count; ++k) {
      for (int y = 0; y < band_rows_; ++y)
        std::fill(residual_rows(k)[y] + left, residual_rows(k)[y] + right, 0.0F);
    }
    return;
  }
  for (int x = left; x < right; x += group_->tile.columns) {
    const int columns = std::min(group_->tile.columns, right - x);
    filter_tile(x, columns, scratch);
    accumulate_tile(x, columns, scratch);
  }
}

void Component::filter_tile(int left, int columns, PartScratch& scratch) const {
  const TileShape shape = group_->tile;
  for (int k = 0; k < plan_->recipe->count; ++k) {
    const Tile tile{band_input_ + group_->reach_y,
                    residual_rows(k),
                    scratch.derivatives + k * shape.columns * shape.rows,
                    left,
                    columns,
                    band_rows_,
                    carry_is_empty_,
                    carries_[k] + left / kTileGranule * carry_floats_[k],
                    scratch.filter};
    const Engine engine =
        plan_->recipe->candidates[k].kind->filter(plan_->target, states_[k], tile);
    scratch.pixels_by_engine[engine == Engine::recursive ? 1 : 0] += columns * band_rows_;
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
      row.residual[k] = residual_rows(k) + top;
      row.derivative[k] = scratch.derivatives + (k * shape.rows + top) * shape.columns;
    }
    if (row.last_is_input) row.residual[count] = band_input_ + group_->reach_y + top;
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

void Component::blend_row(int y, int left, int right) const {
  const Ring& blended = residuals_[0];
  float* const out = blended.row(y) + left;
  BlendRow row;
  row.input = input_.row(y);
  weigher_.supply(y, row);
  for (int k = 0; k < row.candidates; ++k)
    row.residual[k] = k < plan_->recipe->count ? residuals_[k].row(y) : row.input;
  blend(plan_->target, row, left, right - left, out);
  if (plan_->is_paper) return;
  // Correlated noise lifts a whole neighbourhood at once, so the truth can lie well outside it.
  const float leeway = 4 * noise_.correlation * noise_.sigma;
  const int height = group_->group.height;
  limit_overshoot(plan_->target, input_.row(mirror(y - 1, height)) + left, row.input + left,
                  input_.row(mirror(y + 1, height)) + left, leeway, right - left, out);
  blended.mirror_edges(y, left, right);
}

void Component::output_row(int y, int left, int count, float amount, float* out) const {
  const PolishSettings& settings = plan_->recipe->polish;
  const auto blended = [&](int dy) {
    return residuals_[0].row(mirror(y + dy, group_->group.height)) + left;
  };
  if (settings.reach > 0 && noise_.sigma > 0) {
    const PolishRows rows{
        {blended(-settings.reach), blended(-1), blended(0), blended(1), blended(settings.reach)}};
    polish(plan_->target, settings, noise_.sigma, rows, count, out);
  } else {
    std::copy_n(blended(0), count, out);
  }
  if (amount < 1) keep_grain(plan_->target, input_.row(y) + left, amount, count, out);
}

}  // namespace sureband::detail
