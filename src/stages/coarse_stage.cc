// The stage that removes blotches. The candidates see too few pixels to tell a blotch of noise from
// the picture, so the means of the bins (squares of 4x4 pixels) are filtered too. A recipe chooses
// how. With DCT shrinkage, what that removes is taken from the output. With a bilateral filter, the
// output is drawn toward the smoothed bins.
#include <algorithm>
#include <limits>

#include "src/base/features.h"
#include "src/filter/enlarge.h"
#include "src/plan/stage.h"

namespace sureband::detail {
namespace {

// Bins that DCT shrinkage filters to the left of a span, which keeps its blocks on their grid.
constexpr int kCoarseMargin = 4;
// DCT blocks take their local noise level from the row of bins this far below their top.
constexpr int kCoarseLevelRow = 3;

// One component's share of the stage.
class CoarseScale {
 public:
  CoarseScale(const StageContext& context, int component, Memory& memory);

  void follow_noise();
  void run_step(int step, const Span& span) const;
  void end_step() { resumes_ = is_on_; }
  void correct(const OutputPiece& piece) const;

 private:
  [[nodiscard]] bool is_bilateral() const {
    return !kWithLargePresets || plan_->recipe->coarse == nullptr;
  }
  [[nodiscard]] const Ring<float>& ring(RingId ring) const {
    return context_->ring(ring, component_);
  }
  void reduce(int step, const Span& span) const;
  void skip_step(int step, const Span& span) const;
  void smooth_row(int y, const Span& bins) const;
  void shrink_rows(Plan::Rows rows, bool at_top, const Span& bins) const;

  const StageContext* context_;
  const Plan* plan_;
  const GroupPlan* group_;
  int component_;
  bool is_on_ = false;
  bool resumes_ = false;  // The step before this one was filtered too.
  float sigma_ = 0;       // Of the noise in a bin's mean.

  // For the bilateral filter.
  BinBilateralSettings bilateral_{};
  Ring<float> inverse_tolerances_;

  // For DCT shrinkage.
  Needs needs_;
  void* state_ = nullptr;
  PerPart<float> carry_;
};

CoarseScale::CoarseScale(const StageContext& context, int component, Memory& memory)
    : context_(&context),
      plan_(context.plan),
      group_(&plan_->group_of(component)),
      component_(component) {
  if (is_bilateral()) {
    inverse_tolerances_ =
        Ring<float>(plan_->parts, group_->group, plan_->ring(*group_, RingId::coarse), memory);
    return;
  }
  needs_ = plan_->coarse_needs();
  state_ = memory.shared.take<uint8_t>(static_cast<int64_t>(needs_.state_bytes));
  const int bins = divide_up(plan_->parts.widest_span(group_->group), kBinSize) + 2 * kCoarseMargin;
  carry_ = memory.take_for_each_part<float>(needs_.carry_floats * divide_up(bins, kTileAlignment));
}

void CoarseScale::follow_noise() {
  is_on_ = context_->filters(component_);
  if (!is_on_) return;
  const Colouring& colouring = plan_->recipe->colouring;
  const NoiseProfile noise =
      colouring.scaled(context_->assumed_noise(component_), colouring.coarse);
  const NoiseProfile reduced = noise.reduced(kBinSize);
  sigma_ = reduced.sigma;
  if (is_bilateral()) {
    const CoarseBilateral& settings = *plan_->recipe->coarse_bilateral;
    bilateral_ = component_ == 0 ? settings.luma : settings.chroma;
    // Far below its full size, the tolerance would cost as much and do nothing.
    const float share = std::min(noise.correlation / settings.luma_full_at, 1.0F);
    if (component_ == 0) bilateral_.tolerance *= share < 0.1F ? 0 : share;
    is_on_ = bilateral_.tolerance > 0;
  } else {
    kSpectralFilter.configure(plan_->recipe->coarse, plan_->coarse_tile(), reduced,
                              Arena(state_, needs_.state_bytes));
  }
}

void CoarseScale::reduce(int step, const Span& span) const {
  const Plan::Rows rows = plan_->rows_in_step(*group_, RingId::bin_means, step);
  const Span bins = span.reduced(kBinSize);
  const int border = plan_->ring(*group_, RingId::bin_means).border;
  const int first = bins.left - border;
  for (int y = rows.first; y < rows.end; ++y) {
    average_bins(plan_->target, bin_rows(ring(RingId::input), y, first, span),
                 bins.count() + 2 * border, ring(RingId::bin_means).new_row(y, bins) + first);
  }
}

// Fills the step's rows with values that correct nothing.
void CoarseScale::skip_step(int step, const Span& span) const {
  const Plan::Rows rows = plan_->rows_in_step(*group_, RingId::coarse, step);
  const Span bins = span.reduced(kBinSize);
  const int first = bins.left - 1;
  const int count = bins.count() + 2;
  for (int y = rows.first; y < rows.end; ++y) {
    if (is_bilateral()) {
      // The rows beside this one may be filtered, and are interpolated with it.
      std::copy_n(ring(RingId::bin_means).row(y, bins) + first, count,
                  ring(RingId::coarse).new_row(y, bins) + first);
      std::fill_n(inverse_tolerances_.new_row(y, bins) + first, count,
                  std::numeric_limits<float>::max());
    } else {
      std::fill_n(ring(RingId::coarse).new_row(y, bins) + first, count, 0.0F);
    }
  }
}

void CoarseScale::run_step(int step, const Span& span) const {
  reduce(step, span);
  if (!is_on_) return skip_step(step, span);
  const Plan::Rows rows = plan_->rows_in_step(*group_, RingId::coarse, step);
  if (is_bilateral()) {
    for (int y = rows.first; y < rows.end; ++y) smooth_row(y, span.reduced(kBinSize));
    return;
  }
  const int hop = plan_->coarse_tile().rows;
  for (int top = rows.first; top < rows.end; top += hop) {
    shrink_rows({top, std::min(top + hop, rows.end)}, top == 0 || (!resumes_ && top == rows.first),
                span.reduced(kBinSize));
  }
}

void CoarseScale::smooth_row(int y, const Span& bins) const {
  const int first = bins.left - 1;
  BinBilateralRows rows;
  for (int i = 0; i < 3; ++i)
    rows.means[i] = ring(RingId::bin_means).mirrored_row(y + i - 1, bins) + first;
  rows.levels = ring(RingId::levels).row(y, bins) + first;
  rows.smoothed = ring(RingId::coarse).new_row(y, bins) + first;
  rows.inverse_tolerance = inverse_tolerances_.new_row(y, bins) + first;
  smooth_bins(plan_->target, bilateral_, sigma_, rows, bins.count() + 2);
}

// Filters one row of DCT blocks.
void CoarseScale::shrink_rows(Plan::Rows rows, bool at_top, const Span& bins) const {
  const TileScratch& scratch = context_->scratch;
  constexpr int kMostRows = 16;
  const TileShape shape = plan_->coarse_tile();
  const int size = plan_->recipe->coarse->size;
  // A filter that starts in the middle of a frame has no rows above it, and mirrors those below.
  const float* input[2 * kMostRows];
  for (int y = at_top ? shape.rows - size : 0; y < size; ++y)
    input[kMostRows + y] =
        ring(RingId::bin_means).mirrored_row(rows.first + (y < 0 ? -1 - y : y), bins);
  float* residual[kMostRows];
  for (int y = 0; y < shape.rows; ++y)
    residual[y] = ring(RingId::coarse).new_row(rows.first + y, bins);

  // The blocks' local noise levels come from one row near their middle, at one bin in four.
  const float* const level = ring(RingId::levels).mirrored_row(rows.first + kCoarseLevelRow, bins);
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

void CoarseScale::correct(const OutputPiece& piece) const {
  if (!is_on_) return;
  const auto& [component, y, span, left, count, out] = piece;
  const Span bins = span.reduced(kBinSize);
  const int first = left / kBinSize;
  const int row = y / kBinSize;
  // From the middle of the bin, in bins.
  const float offset = (static_cast<float>(y % kBinSize) + 0.5F) / kBinSize - 0.5F;
  // The bilateral filter finishes the row below only in time for a bin's last row of pixels. The
  // one before that is extrapolated from above, which is still exact on a gradient.
  const int side = offset < 0 || (is_bilateral() && y % kBinSize != kBinSize - 1) ? -1 : 1;
  const EnlargeRows rows{ring(RingId::coarse).row(row, bins) + first,
                         ring(RingId::coarse).mirrored_row(row + side, bins) + first,
                         offset * static_cast<float>(side)};
  if (is_bilateral()) {
    draw_toward_bins(plan_->target, rows, inverse_tolerances_.row(row, bins) + first, count, out);
  } else {
    constexpr float kMostSigmas = 4;
    add_enlarged(plan_->target, rows, ring(RingId::levels).row(row, bins) + first,
                 kMostSigmas * sigma_, count, out);
  }
}

class CoarseStage final : public Stage {
 public:
  static bool declare(const Declaration& declaration);
  explicit CoarseStage(const StageSetup& setup)
      : Stage(setup),
        components_(setup.memory.shared.take<CoarseScale>(plan_->filtered_components)) {
    for (int c = 0; c < plan_->filtered_components; ++c)
      Arena::build(components_, c, *context_, c, setup.memory);
  }

  void follow_noise() override {
    for (int c = 0; c < plan_->filtered_components; ++c) components_[c].follow_noise();
  }
  void run(int step, int /*round*/, int part) const override {
    for (int c = 0; c < plan_->filtered_components; ++c)
      components_[c].run_step(step, plan_->parts.span(plan_->group_of(c).group, part));
  }
  void end_step() override {
    for (int c = 0; c < plan_->filtered_components; ++c) components_[c].end_step();
  }
  void finish_piece(const OutputPiece& piece) const override {
    components_[piece.component].correct(piece);
  }

 private:
  CoarseScale* components_;
};

bool CoarseStage::declare(const Declaration& declaration) {
  const Plan& plan = declaration.plan;
  const SpectralSettings* const shrinkage = plan.recipe->coarse;
  if (shrinkage == nullptr && plan.recipe->coarse_bilateral == nullptr) return false;
  Task& reduce = declaration.tasks.add(RingId::bin_means);
  Task& filter = declaration.tasks.add(RingId::coarse);
  Task& output = declaration.tasks.output();
  reduce.scale = filter.scale = kBinSize;
  int across = (1 + kBinBilateralReach) * kBinSize;
  if (shrinkage == nullptr) {
    // The bilateral filter looks no further down than the level stage, so it adds no latency.
    filter.reads(RingId::bin_means, Reach::around(across, kBinSize));
    filter.reads(RingId::levels, Reach::of(kBinSize, 0, 0));
    output.reads(RingId::coarse, Reach::of(kBinSize, kBinSize - 1, 1));
  } else {
    const Needs needs = plan.coarse_needs();
    const int hop = plan.coarse_tile().rows;
    across = (kCoarseMargin + needs.reach_x) * kBinSize;
    filter.rows_at_once = static_cast<uint8_t>(hop);
    filter.reads(RingId::bin_means, Reach::of(across, 0, (shrinkage->size - hop) * kBinSize));
    filter.reads(RingId::levels, Reach::of((kCoarseMargin + needs.level_reach) * kBinSize, 0,
                                           (kCoarseLevelRow + 1 - hop) * kBinSize));
    output.reads(RingId::coarse, Reach::around(kCoarseMargin * kBinSize, kBinSize / 2));
  }
  reduce.reads(RingId::input, Reach::of(across + kBinSize, 0, 0));
  return true;
}

}  // namespace

extern const StageKind kCoarseStage = kind_of_stage<CoarseStage>();

}  // namespace sureband::detail
