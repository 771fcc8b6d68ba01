#include "src/filter/recursive.h"

#include <algorithm>
#include <cmath>
#include <cstdlib>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "src/filter/recursive.cc"
#include <hwy/foreach_target.h>

#include "src/filter/exponential-inl.h"
#include "src/filter/modulation-inl.h"
#include "src/filter/transpose-inl.h"

HWY_BEFORE_NAMESPACE();
namespace sureband::detail::HWY_NAMESPACE {
namespace {

struct Job {
  const RecursiveEngine& engine;
  const Window& window;
  const WindowRange& range;
  const Expansion& expansion;
  const RecursiveScratch& scratch;
  const Tile& tile;
  int border = window.border();
  int columns = round_up(tile.columns, kMaxLanes);
  int outer_columns = RecursiveEngine::window_right(tile.columns, border) + border;
  int outer_rows = tile.rows + 2 * border;

  [[nodiscard]] float* planes(int group, int y) const {
    return scratch.planes + (group * round_up(tile.rows, kMaxLanes) + y) * kPlanes * outer_columns;
  }
};

Interval measure_plane(const float* first_row, int stride, int columns, int rows) {
  Vec low = load(first_row);
  Vec high = low;
  for (int y = 0; y < rows; ++y) {
    for (int x = 0; x < columns; x += lanes()) {
      const Vec value = load(first_row + y * stride + x);
      low = hn::Min(low, value);
      high = hn::Max(high, value);
    }
  }
  return {hn::GetLane(hn::MinOfLanes(Tag(), low)), hn::GetLane(hn::MaxOfLanes(Tag(), high))};
}

void start_phasors(const Job& job) {
  const Vec origin = splat(job.range.guide.middle() / job.engine.guide_to_range);
  const Vec frequency = splat(job.expansion.frequency * job.engine.guide_to_range);
  float* point = job.scratch.column_phasors;
  for (int x = 0; x < job.outer_columns; x += lanes()) {
    for (int y = 0; y < job.outer_rows; ++y, point += point_floats()) {
      const Vec guide = load(job.window.guide(y - job.border) + x - job.border);
      start_phasor(hn::Mul(hn::Sub(guide, origin), frequency), point);
    }
  }
  point = job.scratch.row_phasors;
  for (int y = 0; y < job.tile.rows; y += lanes()) {
    for (int x = 0; x < job.columns; x += lanes()) {
      transpose(job.window.guide(y) + x, job.window.stride(), point, point_floats());
      for (int i = 0; i < lanes(); ++i, point += point_floats()) {
        start_phasor(hn::Mul(hn::Sub(load(point), origin), frequency), point);
      }
    }
  }
}

// Modulates and blurs the next group down one strip of columns, into scratch.blurred.
template <bool kGuided>
HWY_NOINLINE void blur_column(const Job& job, int x) {
  float* const phasors =
      job.scratch.column_phasors + x * kPlanes * job.outer_rows + job.border * point_floats();
  const float* const values = job.window.values(0) + x - job.border;
  const ptrdiff_t stride = job.window.stride();
  const float origin = job.range.values.middle();
  float* const line = job.scratch.modulated;
  float* const blurred = job.scratch.blurred;
  blur_line(
      job.engine.deriche, job.tile.rows, job.border, line, blurred,
      [&](int y, Point& point) SUREBAND_LAMBDA {
        modulate<kGuided>(phasors + y * point_floats(), values + y * stride, origin, point);
      },
      [&](int y, const Point& point) SUREBAND_LAMBDA { store_point(point, line, y); },
      [&](int y, const Point& point) SUREBAND_LAMBDA { store_point(point, blurred, y); });
}

// Blurs a group along one strip of rows, and demodulates it into the moments.
template <bool kGuided>
HWY_NOINLINE void blur_row(const Job& job, int y, const float* planes, int group) {
  const GroupFactors factors(job.expansion, group, kGuided);
  const float* const line = planes + job.border * point_floats();
  float* const phasors = job.scratch.row_phasors + y * kPlanes * job.columns;
  float* const moments = job.scratch.moments + y * kPlanes * job.columns;
  blur_line(
      job.engine.deriche, job.columns, job.border, line, job.scratch.blurred,
      [&](int x, Point& point) SUREBAND_LAMBDA { load_point(line, x, point); },
      [](int, const Point&) SUREBAND_LAMBDA {},
      [&](int x, const Point& point) SUREBAND_LAMBDA {
        demodulate<kGuided>(factors, phasors + x * point_floats(), point,
                            moments + x * point_floats());
      });
}

HWY_NOINLINE void transpose_points(const float* from, float* to) {
  for (int plane = 0; plane < point_floats(); plane += lanes())
    transpose(from + plane, point_floats(), to + plane, point_floats());
}

template <bool kGuided>
void blur_groups(const Job& job, int first, int count) {
  for (int x = 0; x < job.outer_columns; x += lanes()) {
    for (int group = 0; group < count; ++group) {
      blur_column<kGuided>(job, x);
      for (int y = 0; y < job.tile.rows; y += lanes()) {
        transpose_points(job.scratch.blurred + y * point_floats(),
                         job.planes(group, y) + x * point_floats());
      }
    }
  }
  for (int y = 0; y < job.tile.rows; y += lanes()) {
    for (int group = 0; group < count; ++group)
      blur_row<kGuided>(job, y, job.planes(group, y), first + group);
  }
}

// A neighbour inside the box has the centre in its own mean too, so its weight does not move with
// the centre. This is its share of the slope sums, which the blurs cannot leave out.
HWY_INLINE Vec pull_inside_box(const Job& job, int reach, int y, int x, Vec estimate) {
  const float* const guide = job.window.guide(y) + x;
  const float* const values = job.window.values(y) + x;
  const int stride = job.window.stride();
  const Vec centre = load(guide);
  Vec pull = zero();
  HWY_UNROLL(3)
  for (int dy = -reach; dy <= reach; ++dy) {
    HWY_UNROLL(3)

    for (int dx = -reach; dx <= reach; ++dx) {
      if (dx == 0 && dy == 0) continue;
      const Vec step = hn::Sub(load(guide + dy * stride + dx), centre);
      const Vec spatial =
          splat(job.engine.box_exponent[std::abs(dy)] + job.engine.box_exponent[std::abs(dx)]);
      const Vec slope = hn::Mul(
          rough_exp(hn::NegMulAdd(hn::Mul(step, step), splat(kRoughUnit / kFineUnit), spatial)),
          step);
      pull = hn::MulAdd(slope, hn::Sub(load(values + dy * stride + dx), estimate), pull);
    }
  }
  return hn::Mul(pull, splat(job.engine.guide_to_range));
}

template <bool kGuided>
HWY_INLINE void finish_vector(const Job& job, const float* sums, int y, int x) {
  const RecursiveEngine& engine = job.engine;
  // The centre alone weighs 1, so a smaller sum can only be the expansion's error.
  const Vec inverse = hn::Div(splat(1), hn::Max(load(sums + kWeight * lanes()), splat(1)));
  const Vec slope = load(sums + kSlope * lanes());
  const Vec mean = hn::Mul(kGuided ? load(sums + kValue * lanes()) : slope, inverse);
  Vec pull = hn::NegMulAdd(mean, slope, load(sums + kSlopeValue * lanes()));
  const Vec input = load(job.window.values(y) + x);
  const Vec estimate = kGuided ? hn::Add(mean, splat(job.range.values.middle()))
                               : hn::MulAdd(mean, splat(engine.sigma_r), input);
  if constexpr (kGuided) {
    const auto side = static_cast<float>(2 * engine.box + 1);
    // The usual box gets loops of a known length.
    const Vec inside = engine.box == 1
                           ? pull_inside_box(job, 1, y, x, estimate)
                           : pull_inside_box(job, std::min(engine.box, job.border), y, x, estimate);
    pull = hn::Mul(hn::Sub(pull, inside), splat(1 / (side * side * engine.sigma_r)));
  }
  // A true mean cannot leave the range of its samples; one with Deriche's negative lobes could.
  const Vec bounded = clamp(estimate, splat(job.range.values.low), splat(job.range.values.high));
  store(hn::Sub(bounded, input), job.tile.residual[y] + job.tile.left + x);
  store(hn::MulAdd(pull, inverse, inverse), job.tile.derivative + y * engine.derivative_stride + x);
}

template <bool kGuided>
HWY_NOINLINE void finish(const Job& job) {
  float* const square = job.scratch.blurred;
  for (int top = 0; top < job.tile.rows; top += lanes()) {
    for (int x = 0; x < job.columns; x += lanes()) {
      const float* const sums =
          job.scratch.moments + top * kPlanes * job.columns + x * point_floats();
      transpose_points(sums, square);
      for (int y = top; y < std::min(top + lanes(), job.tile.rows); ++y) {
        finish_vector<kGuided>(job, square + (y - top) * point_floats(), y, x);
      }
    }
  }
}

template <bool kGuided>
void run(const Job& job) {
  start_phasors(job);
  std::fill_n(job.scratch.moments, round_up(job.tile.rows, lanes()) * job.columns * kPlanes, 0.0F);
  const int total = job.engine.groups(job.expansion);
  for (int first = 0; first < total; first += job.scratch.groups_at_once) {
    blur_groups<kGuided>(job, first, std::min(job.scratch.groups_at_once, total - first));
  }
  finish<kGuided>(job);
}

void recursive_tile(const RecursiveEngine& engine, const Window& window, const WindowRange& range,
                    const Expansion& expansion, const RecursiveScratch& scratch, const Tile& tile) {
  const Job job{engine, window, range, expansion, scratch, tile};
  if (engine.box > 0) return run<true>(job);
  run<false>(job);
}

}  // namespace
}  // namespace sureband::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace sureband::detail {

HWY_EXPORT(measure_plane);
HWY_EXPORT(recursive_tile);

RecursiveScratch::RecursiveScratch(TileShape shape, int border, Arena& arena)
    : groups_at_once(border > 2 * kMaxLanes ? 4 : 1) {
  constexpr int64_t kPointPlanes = 4;
  const int outer_columns = RecursiveEngine::window_right(shape.columns, border) + border;
  const int outer_rows = shape.rows + 2 * border;
  column_phasors = arena.take<float>(kPointPlanes * outer_columns * outer_rows);
  row_phasors = arena.take<float>(kPointPlanes * shape.columns * shape.rows);
  planes = arena.take<float>(kPointPlanes * outer_columns * shape.rows * groups_at_once);
  moments = arena.take<float>(kPointPlanes * shape.columns * shape.rows);
  modulated = arena.take<float>(kPointPlanes * kMaxLanes * shape.rows);
  blurred = arena.take<float>(kPointPlanes * kMaxLanes * std::max(shape.columns, shape.rows));
}

RecursiveEngine::RecursiveEngine(float sigma_s, float range_sigma, int box_radius,
                                 float window_guide_scale, TileShape shape)
    : deriche(sigma_s),
      sigma_r(range_sigma),
      box(box_radius),
      guide_to_range(1 / (window_guide_scale * range_sigma)),
      derivative_stride(shape.columns) {
  for (int offset = 0; offset <= box; ++offset) {
    // Each axis brings half of the offset, less half of the 4% by which rough_exp reads high.
    const float weight = std::max(deriche.response(offset), 1e-9F);
    box_exponent[offset] = kRoughOne / 2 + kRoughUnit * (std::log(weight) - 0.02F);
  }
}

WindowRange RecursiveEngine::measure(Target target, const Window& window, const Tile& tile) const {
  const int border = window.border();
  const auto range_of = [&](const float* first_row) {
    return SUREBAND_DISPATCH(target, measure_plane)(first_row - border, window.stride(),
                                                    window_right(tile.columns, border) + border,
                                                    tile.rows + 2 * border);
  };
  const Interval guide = range_of(window.guide(-border));
  return {range_of(window.values(-border)),
          {guide.low * guide_to_range, guide.high * guide_to_range}};
}

void RecursiveEngine::filter(Target target, const Window& window, const WindowRange& range,
                             const Expansion& expansion, const RecursiveScratch& scratch,
                             const Tile& tile) const {
  SUREBAND_DISPATCH(target, recursive_tile)(*this, window, range, expansion, scratch, tile);
}

}  // namespace sureband::detail
#endif
