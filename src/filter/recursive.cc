#include "src/filter/recursive.h"

#include <algorithm>
#include <cmath>

#include "src/filter/exponential.h"
#include "src/filter/moments.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "src/filter/recursive.cc"
#include <hwy/foreach_target.h>

#include "src/filter/column_pass-inl.h"
#include "src/filter/row_pass-inl.h"

HWY_BEFORE_NAMESPACE();
namespace sureband::detail::HWY_NAMESPACE {
namespace {

// `columns` is a multiple of kMaxLanes, and `rows` is even.
Interval measure_plane(const float* row, int stride, int columns, int rows) {
  Vec low = load(row);
  Vec high = low;
  for (int y = 0; y < rows; y += 2, row += 2 * stride) {
    for (int x = 0; x < columns; x += kMaxLanes) {
      SUREBAND_UNROLL
      for (int i = 0; i < kMaxLanes; i += lanes()) {
        const Vec upper = load(row + x + i);
        const Vec lower = load(row + stride + x + i);
        low = hn::Min(low, hn::Min(upper, lower));
        high = hn::Max(high, hn::Max(upper, lower));
      }
    }
  }
  return {hn::GetLane(hn::MinOfLanes(Tag(), low)), hn::GetLane(hn::MaxOfLanes(Tag(), high))};
}

template <int kStep, Terms kTerms, bool kAdvances>
void blur_strips(const Batch& batch, int left, int columns, int line) {
  constexpr auto kBlur =
      kStep == 1 ? blur_columns<kTerms, kAdvances> : blur_halved_columns<kTerms, kAdvances>;
  const float* const values = batch.window.values(-batch.border_rows) + left - batch.border;
  for (int x = 0; x < columns; x += lanes())
    kBlur(batch, batch.phasors().at(x, 0), values + x, batch.scratch.states,
          batch.slab().at(x, line));
}

// Takes every set of the slab at `left` down its columns, and then forward along the rows while it
// is still in the L1 cache. With a separate guide, the sets take a phasor's halves in turn.
template <bool kGuided, int kStep>
void blur_slab(const Batch& batch, int left) {
  constexpr Terms kEven = kGuided ? Terms::even : Terms::both;
  constexpr Terms kOdd = kGuided ? Terms::odd : Terms::both;
  const int columns = std::min(kSlabColumns, batch.outer_columns - left);
  for (int x = 0; x < columns; x += lanes()) start_phasors<kGuided>(batch, left, x);
  if (batch.first_term == 0) keep_harmonics<kStep>(batch, left);

  int taken = 0;  // Of the batch's lines, by the pass along the rows.
  int waiting = 0;
  for (int term = 0; term < batch.terms; term += kGuided ? 1 : 2) {
    const bool is_even = term % 2 == 0;
    const auto blur =
        term >= 2 ? (is_even ? blur_strips<kStep, kEven, true> : blur_strips<kStep, kOdd, true>)
                  : (is_even ? blur_strips<kStep, kEven, false> : blur_strips<kStep, kOdd, false>);
    blur(batch, left, columns, waiting);
    waiting += kPlanes * batch.plane_lines;
    if (taken + waiting >= batch.lines) break;
    // Lines that do not fill their vectors wait for the next set, at the start of the slab.
    const int ready = waiting - waiting % (kForwardVectors * lanes());
    forward_along_rows(batch, left, taken, ready);
    taken += ready;
    waiting -= ready;
    for (int x = 0; x < columns; x += lanes()) {
      float* const strip = batch.slab().at(x, 0);
      for (int i = 0; i < waiting; ++i)
        store(load(strip + (ready + i) * lanes()), strip + i * lanes());
    }
  }
  forward_along_rows(batch, left, taken, batch.lines - taken);
}

// Blurs backward and demodulates the ring's columns from `first` to before `end`. The backward
// recursion runs in from `run_in_end`. All three are multiples of kBundle.
template <bool kGuided, int kStep>
void finish_columns(const Batch& batch, int first, int end, int run_in_end) {
  // Demodulation takes up a block while it is still in the L1 cache, so many lines get narrow ones.
  constexpr int kCacheFloats = 8192;
  const int block = kSlabColumns * batch.pitch <= kCacheFloats ? kSlabColumns : kSlabColumns / 2;
  const auto block_before = [&](int x) { return (x - 1) & -block; };
  start_backward(batch, run_in_end);
  for (int right = run_in_end; right > end; right = block_before(right))
    backward_along_rows<false>(batch, std::max(block_before(right), end), right);
  for (int right = end; right > first; right = block_before(right)) {
    const int left = std::max(block_before(right), first);
    backward_along_rows<true>(batch, left, right);
    demodulate_columns<kGuided, kStep>(batch, std::max(left + 1, batch.border),
                                       std::min(right + 1, batch.border + batch.columns));
  }
}

// The ring is kept small enough for the L2 cache. Whenever it is full, all is finished but the
// columns that the backward recursion must run in over. A column of the ring gives the blur at the
// one after it, so the tile's own are those from border - 1 on.
template <bool kGuided, int kStep>
void cross_tile(const Batch& batch) {
  const int run_in = round_up(batch.border + 1, kBundle);
  const int end = round_up(batch.border - 1 + batch.columns, kBundle);
  int finished = (batch.border - 1) / kBundle * kBundle;
  for (int left = 0; left < batch.outer_columns; left += kSlabColumns) {
    if (left / kSlabColumns - finished / kSlabColumns == batch.ring_slabs) {
      const int ready = (left - run_in) / kSlabColumns * kSlabColumns;
      finish_columns<kGuided, kStep>(batch, finished, ready, ready + run_in);
      finished = ready;
    }
    blur_slab<kGuided, kStep>(batch, left);
  }
  finish_columns<kGuided, kStep>(batch, finished, end, batch.outer_columns);
}

void sum_moments(const RecursiveTile& tile, const Expansion& expansion) {
  const bool guided = tile.engine.box > 0;
  const auto cross = tile.step == 1 ? (guided ? cross_tile<true, 1> : cross_tile<false, 1>)
                                    : (guided ? cross_tile<true, 2> : cross_tile<false, 2>);
  const int most_terms = guided ? kBatchSets : 2 * kBatchSets;
  const float gain = tile.engine.down_columns.gain * tile.engine.along_rows.gain;
  for (int first = 0; first < expansion.terms; first += most_terms) {
    Batch batch{tile, expansion.frequency, first, std::min(most_terms, expansion.terms - first)};
    for (int k = 0; k < batch.terms; ++k)
      batch.factors[k] = TermFactors(expansion, first + k, gain);
    cross(batch);
  }
}

}  // namespace
}  // namespace sureband::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace sureband::detail {

HWY_EXPORT(measure_plane);
HWY_EXPORT(sum_moments);

RecursiveScratch::RecursiveScratch(TileShape shape, int border, Arena& arena)
    // A set, the lines that wait for it, and the rest of the last point.
    : slab_lines(kPlanes * (shape.rows + 2 * kMaxLanes)),
      // Even a full batch has room for the run-in, and for more than as much again.
      ring_floats(ring_pitch(kBatchSets * kPlanes * shape.rows) * kSlabColumns *
                  (2 + 2 * divide_up(border + 1, kSlabColumns))) {
  const int64_t rows = shape.rows;
  const int64_t moment_lines = round_up(shape.rows, 2 * kMaxLanes);
  // A strip of rows may end past the last row, and its transposition reads on regardless.
  phasors = arena.take<float>(kPhasorVectors * kSlabColumns * (rows + 2 * border + kMaxLanes));
  slab = arena.take<float>(kSlabColumns * slab_lines);
  ring = arena.take<float>(ring_floats);
  states = arena.take<float>(2 * kBatchSets * kPlanes * rows);
  harmonics = arena.take<float>(2 * moment_lines * (shape.columns + 2 * kBundle));
  moments = arena.take<float>(kPlanes * moment_lines * shape.columns);
  bundle = arena.take<float>(int64_t{kPlanes} * kBundle * shape.columns);
}

RecursiveEngine::RecursiveEngine(float sigma_s, float range_sigma, int box_radius,
                                 float window_guide_scale, TileShape shape)
    : down_columns(sigma_s),
      along_rows(sigma_s),
      sigma_r(range_sigma),
      box(box_radius),
      guide_to_range(1 / (window_guide_scale * range_sigma)),
      derivative_stride(shape.columns) {
  // Each axis brings half of the offset, less half of the 4% by which rough_exp reads high.
  const auto exponent = [](float weight) {
    return kRoughOne / 2 + kRoughUnit * (std::log(std::max(weight, 1e-9F)) - 0.02F);
  };
  for (int offset = 0; offset <= box; ++offset) {
    box_exponent_y[offset] = exponent(down_columns.response(offset));
    box_exponent_x[offset] = exponent(along_rows.response(offset));
  }
}

WindowRange RecursiveEngine::measure(Target target, const Window& window, const Tile& tile) const {
  const int border = window.border();
  const auto range_of = [&](const float* first_row) {
    return SUREBAND_DISPATCH(target, measure_plane)(first_row - border, window.stride(),
                                                    window_right(tile.columns, border) + border,
                                                    round_up(tile.rows, kRowMultiple) + 2 * border);
  };
  const Interval values = range_of(window.values(-border));
  if (box == 0) return {values, {values.low / sigma_r, values.high / sigma_r}};
  const Interval guide = range_of(window.guide(-border));
  return {values, {guide.low * guide_to_range, guide.high * guide_to_range}};
}

void RecursiveEngine::filter(Target target, const Window& window, const WindowRange& range,
                             const Expansion& expansion, const RecursiveScratch& scratch,
                             const Tile& tile) const {
  const RecursiveTile work{*this, window, range, scratch, tile};
  SUREBAND_DISPATCH(target, sum_moments)(work, expansion);
  resolve_moments(target, work);
}

}  // namespace sureband::detail
#endif
