#include "src/stages/component.h"

#include <algorithm>

#include "src/base/features.h"
#include "src/sure/accumulator.h"

namespace sureband::detail {

Component::Component(const StageContext& context, int component, Memory& memory)
    : context_(&context),
      plan_(context.plan),
      group_(&plan_->group_of(component)),
      component_(component),
      weigher_(plan_->weigher, group_->group.width, group_->tile.rows,
               plan_->ring(*group_, RingId::residuals).rows, memory.shared) {
  const Plan& plan = *plan_;
  const GroupPlan& group = *group_;
  const RingShape shape = plan.ring(group, RingId::residuals);
  const int alignments = divide_up(plan.parts.widest_span(group.group), kTileAlignment);
  codes_ = memory.shared.take<Ring<int16_t>>(plan.recipe->count);
  needs_ = memory.shared.take<Needs>(plan.recipe->count);
  for (int k = 0; k < plan.recipe->count; ++k) {
    if (has_levels()) {
      Arena::build(codes_, k, plan.parts, group.group, shape, memory);
    } else {
      residuals_[k] = Ring<float>(plan.parts, group.group, shape, memory);
    }
    const Needs needs = plan.needs(k, group.tile);
    if (needs_ != nullptr) needs_[k] = needs;
    states_[k] = memory.shared.take<uint8_t>(static_cast<int64_t>(needs.state_bytes));
    carries_[k] = memory.take_for_each_part<float>(needs.carry_floats * alignments);
  }
}

void Component::follow_noise(BilateralWidths widths, bool is_fused) {
  bypassed_ = !context_->filters(component_);
  if (bypassed_) return;
  const Recipe& recipe =
      is_fused && plan_->recipe->fused != nullptr ? *plan_->recipe->fused : *plan_->recipe;
  const Colouring& colouring = recipe.colouring;
  assumed_ = context_->assumed_noise(component_);
  polish_ = Polish(recipe.polish, colouring.scaled(assumed_, colouring.polish).sigma);
  weigher_.configure({assumed_.sigma, context_->pass.strength_of(component_),
                      colouring.factor(assumed_, colouring.ridge)});
  for (int k = 0; k < recipe.count; ++k) {
    const Candidate& candidate = recipe.candidates[k];
    const BilateralSettings bilateral = plan_->bilateral(k, widths);
    candidate.kind->configure(recipe.takes_paper_settings ? &bilateral : candidate.settings,
                              group_->tile, colouring.scaled(assumed_, colouring.candidates[k]),
                              Arena(states_[k], needs_[k].state_bytes));
  }
}

void Component::begin_band(int step) {
  const Plan::Rows band = plan_->rows_in_step(*group_, RingId::residuals, step);
  band_top_ = band.first;
  band_rows_ = band.end - band.first;
  if (step == 0) carry_is_empty_ = true;
}

// Kernels ignore what lies beyond the reach of a short last band, so any row will do there.
void Component::point_at_band(const Span& span) const {
  const TileScratch& scratch = context_->scratch;
  const Needs& needs = group_->candidates;
  for (int y = -needs.reach_y; y < group_->tile.rows + needs.reach_y; ++y) {
    scratch.input_rows[span.part][y + needs.reach_y] =
        ring(RingId::input)
            .mirrored_row(band_top_ + std::min(y, band_rows_ + needs.reach_y - 1), span);
  }
  const int first = band_top_ / kBinSize - group_->level_rows_above();
  const int last = (band_top_ + band_rows_ - 1 + needs.level_below) / kBinSize;
  for (int i = 0; has_levels() && i < group_->level_rows(); ++i) {
    scratch.level_rows[span.part][i] =
        ring(RingId::levels).mirrored_row(std::min(first + i, last), span.reduced(kBinSize));
  }
}

void Component::clear_band(const Span& span) const {
  for (int k = 0; k < plan_->recipe->count; ++k) {
    for (int y = band_top_; y < band_top_ + band_rows_; ++y) {
      if (has_levels()) {
        std::fill_n(codes_[k].new_row(y, span) + span.left, span.count(), int16_t{0});
      } else {
        std::fill_n(residuals_[k].new_row(y, span) + span.left, span.count(), 0.0F);
      }
    }
  }
}

void Component::filter(const Span& span) const {
  if (bypassed_) {
    clear_band(span);
  } else {
    point_at_band(span);
    for (int x = span.left; x < span.right; x += group_->tile.columns) {
      const int columns = std::min(group_->tile.columns, span.right - x);
      filter_tile(span, x, columns);
      accumulate_tile(span, x, columns);
    }
  }
  if (!has_levels() || plan_->parts.count == 1) return;
  for (int k = 0; k < plan_->recipe->count; ++k) {
    for (int y = band_top_; y < band_top_ + band_rows_; ++y) codes_[k].post_edges(y, span);
  }
}

void Component::filter_tile(const Span& span, int left, int columns) const {
  const TileScratch& scratch = context_->scratch;
  const TileShape shape = group_->tile;
  const int pixels = shape.columns * shape.rows;
  Tile tile;
  tile.input = scratch.input_rows[span.part] + group_->candidates.reach_y;
  tile.level = scratch.level_rows[span.part] + group_->level_rows_above();
  tile.left = left;
  tile.columns = columns;
  tile.rows = band_rows_;
  tile.at_top = carry_is_empty_;
  for (int k = 0; k < plan_->recipe->count; ++k) {
    float** const rows = scratch.residual_rows[span.part] + k * shape.rows;
    for (int y = 0; y < shape.rows; ++y) {
      rows[y] = !kWithPaper || has_levels()
                    ? scratch.residuals[span.part] + (k * pixels + y * shape.columns - left)
                    : residuals_[k].new_row(band_top_ + y, span);
    }
    tile.residual = rows;
    tile.derivative =
        scratch.derivatives[span.part] + k * pixels / plan_->rows_for_each_derivative();
    tile.carry =
        carries_[k][span.part] + (left - span.left) / kTileAlignment * needs_[k].carry_floats;
    tile.scratch = Arena(scratch.filter[span.part], needs_[k].scratch_bytes);
    const Engine engine =
        plan_->recipe->candidates[k].kind->filter(plan_->target, states_[k], tile);
    if (engine == Engine::recursive) *scratch.recursive_pixels[span.part] += columns * band_rows_;
  }
}

void Component::accumulate_tile(const Span& span, int left, int columns) const {
  const TileScratch& scratch = context_->scratch;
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
      const int first = k * shape.rows + top;
      row.residual[k] = scratch.residual_rows[span.part] + first;
      row.derivative[k] = scratch.derivatives[span.part] +
                          first / plan_->rows_for_each_derivative() * shape.columns;
      for (int y = 0; has_levels() && y < row.rows; ++y)
        row.codes[y][k] = codes_[k].new_row(band_top_ + top + y, span);
    }
    if (has_levels())
      row.levels = scratch.level_rows[span.part] + group_->level_rows_above() + top / kBinSize;
    if (row.last_is_input)
      row.residual[count] = scratch.input_rows[span.part] + group_->candidates.reach_y + top;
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
    weigher_.add(plan_->target, top / cell_rows, is_last);
  }
}

void Component::begin_output(int y, const Span& span) const {
  const int reach = plan_->recipe->polish.reach;
  for (int row = y == 0 ? 0 : y + reach; row <= y + reach && row < group_->group.height; ++row)
    blend_row(row, span);
}

void Component::blend_row(int y, const Span& span) const {
  // The polish reads across the span's ends, so a part blends a cell of its neighbours' too.
  const int extra = plan_->recipe->polish.reach > 0 ? kCellColumns : 0;
  const int left = std::max(span.left - extra, 0);
  const int right = span.right == group_->group.width ? span.right : span.right + extra;
  float* const out = ring(RingId::blended).new_row(y, span);
  BlendRow row;
  row.input = ring(RingId::input).row(y, span);
  row.sigma = assumed_.sigma;
  weigher_.supply(y, row);
  if (has_levels()) row.levels = level_row(y, span);
  for (int k = 0; k < row.candidates; ++k) {
    if (has_levels()) {
      codes_[k].collect_edges(y, y + 1, span);
      row.codes[k] = codes_[k].row(y, span);
    } else {
      row.residual[k] = k < plan_->recipe->count ? residuals_[k].row(y, span) : row.input;
    }
  }
  blend(plan_->target, row, left, right, out);
  // With few photons, a patch where none came must brighten beyond its range, so it has no limit.
  if (plan_->recipe->limits_overshoot && context_->noise->model.few_photons < 0.5F) {
    // Correlated noise lifts a whole neighbourhood at once, so the truth can lie outside its range.
    const float leeway = 4 * assumed_.correlation * assumed_.sigma;
    const Neighbours rows{ring(RingId::input).mirrored_row(y - 1, span), row.input,
                          ring(RingId::input).mirrored_row(y + 1, span), row.levels};
    limit_overshoot(plan_->target, rows, leeway, left, right, out);
  }
  ring(RingId::blended).mirror_ends(y, span);
}

void Component::output_piece(const OutputPiece& piece) const {
  const int y = piece.y;
  const PolishSettings& settings = plan_->recipe->polish;
  const auto blended = [&](int dy) {
    return ring(RingId::blended).mirrored_row(y + dy, piece.span) + piece.left;
  };
  if (settings.reach == 0 || bypassed_) {
    std::copy_n(blended(0), piece.count, piece.samples);
  } else {
    const PolishRows rows{
        {blended(-settings.reach), blended(-1), blended(0), blended(1), blended(settings.reach)},
        level_row(y, piece.span) + piece.left / kBinSize};
    polish_.apply(plan_->target, rows, piece.count, piece.samples);
  }
}

}  // namespace sureband::detail
