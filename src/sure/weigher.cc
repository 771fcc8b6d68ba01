#include "src/sure/weigher.h"

#include <algorithm>
#include <cmath>

#include "src/base/features.h"
#include "src/base/integer.h"
#include "src/sure/accumulator.h"

namespace sureband::detail {

Weigher::Weigher(const WeigherSettings& settings, int width, int band_rows, int kept_rows,
                 Arena& arena)
    : settings_(settings),
      cell_count_(divide_up(width, kCellColumns)),
      stride_(WeightField::stride_for(width)),
      totals_{{settings.terms}} {
  cells_ =
      arena.take<float>(band_rows / settings.field.cell_rows * totals_.index.count() * stride_);
  if (settings.local) field_ = WeightField(settings.field, totals_.index, width, kept_rows, arena);
  forget();
}

void Weigher::forget() {
  std::copy_n(settings_.prior, settings_.terms, weights_);
  std::copy_n(settings_.prior, settings_.terms, learned_);
}

void Weigher::begin_frame() {
  if (settings_.local) forget();
  totals_ = {totals_.index};
  cell_row_ = 0;
  local_pixels_ = 0;
  local_risk_ = 0;
  local_noise_ = 0;
  std::fill_n(local_weights_, kMaxCandidates, 0.0);
}

void Weigher::clear_cells(int row_in_band) const {
  std::fill_n(cell_sums(row_in_band) - WeightField::kCellMargin, totals_.index.count() * stride_,
              0.0F);
}

void Weigher::add(Target target, int row_in_band, bool is_last) {
  constexpr int kRowsBetweenRefits = 32;
  add_cells(target, cell_sums(row_in_band), stride_, cell_count_, totals_);
  if (settings_.local) {
    if (cell_row_ * settings_.field.cell_rows % kRowsBetweenRefits == 0) fit_to_frame(target);
    const GuardedOutcome solved =
        field_.add(target, cell_sums(row_in_band), cell_row_, is_last, weights_,
                   settings_.field.ridge * conditions_.ridge_factor);
    const double variance = double{conditions_.sigma} * conditions_.sigma;
    local_pixels_ += solved.pixels;
    local_noise_ += solved.risk.noise * variance;
    local_risk_ += solved.risk.at(conditions_.strength) * variance;
    for (int k = 0; k < settings_.terms; ++k) local_weights_[k] += solved.weights[k];
  }
  ++cell_row_;
}

void Weigher::supply(int y, BlendRow& row) const {
  row.candidates = settings_.terms;
  if (settings_.local) {
    row.field = field_.row(y);
  } else {
    row.weights = weights_;
  }
}

FrameOutcome Weigher::outcome() const {
  FrameOutcome outcome;
  std::copy_n(weights_, settings_.terms, outcome.weights);
  if (!(totals_.pixels() > 0)) return outcome;
  const Risk<double> whole = totals_.risk(weights_);
  double risk =
      whole.at(conditions_.strength) * conditions_.sigma * conditions_.sigma / totals_.pixels();
  double noise = whole.noise * conditions_.sigma * conditions_.sigma / totals_.pixels();
  if (local_pixels_ > 0) {
    risk = local_risk_ / local_pixels_;
    noise = local_noise_ / local_pixels_;
    for (int k = 0; k < settings_.terms; ++k)
      outcome.weights[k] = static_cast<float>(local_weights_[k] / local_pixels_);
  }
  outcome.sure_mse = static_cast<float>(risk);
  outcome.sigma = std::sqrt(static_cast<float>(noise)) / std::max(conditions_.strength, 1.0F);
  return outcome;
}

bool Weigher::saw_noise() const {
  // The paper's filters may be set so narrow that they remove little even from noise.
  const double least_share = settings_.constraint == Constraint::guarded ? 0.05 : 1e-9;
  return totals_.product(0, 0) > least_share * totals_.pixels() &&
         totals_.sums[totals_.index.variance()] > least_share * totals_.pixels();
}

void Weigher::learn(Target target) {
  if (saw_noise()) {
    fit_to_frame(target);
    std::copy_n(weights_, settings_.terms, learned_);
  } else {
    std::copy_n(learned_, settings_.terms, weights_);
  }
}

void Weigher::fit_to_frame(Target target) {
  if (settings_.constraint == Constraint::guarded) {
    // A local field is drawn toward these weights while the frame is still arriving. The stiffer
    // ridge stops the first rows, which may all be sky, from deciding them.
    const float ridge =
        settings_.field.ridge * conditions_.ridge_factor * (settings_.local ? 100.0F : 1.0F);
    solve_guarded(target, totals_, settings_.prior, ridge, weights_);
  } else if (kWithPaper && settings_.constraint == Constraint::free) {
    solve_free(totals_, weights_);
  }
}

}  // namespace sureband::detail
