#include "src/filter/recursive.h"

#include <algorithm>
#include <cmath>

#include "src/filter/exponential.h"
#include "src/filter/moments.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "src/filter/recursive.cc"
#include <hwy/foreach_target.h>

#include "src/filter/deriche-inl.h"
#include "src/filter/modulation-inl.h"

HWY_BEFORE_NAMESPACE();
namespace sureband::detail::HWY_NAMESPACE {
namespace {

struct Job : RecursiveTile {
  const Expansion& expansion;
  int border = window.border();
  int rows = round_up(tile.rows, kBundle);
  // With the border on both sides. Column 0 of these is the tile's column -border.
  int outer_columns = round_up(columns + 2 * border, kBundle);
  int outer_rows = rows + 2 * border;
  int line_length = round_up(outer_columns, kSlabColumns);
  Strips slab{scratch.slab, round_up(rows, kMaxLanes)};
  Strips moments{scratch.moments, columns};

  // Each of these takes the first row or column of a strip, and counts columns as outer ones.
  [[nodiscard]] float* forward(int place_in_batch, int y, int x) const {
    return scratch.forward +
           (y * scratch.sets_at_once + place_in_batch * lanes()) * kPlanes * line_length +
           x * point_floats();
  }
  [[nodiscard]] float* column_phasors(int x) const {
    return scratch.column_phasors + x * kPhasorVectors * outer_rows;
  }
  // Only the tile's own columns have them, with room for the rest of a bundle on either side.
  [[nodiscard]] float* row_phasors(int y, int x) const {
    return scratch.row_phasors + y * kPhasorVectors * (columns + 2 * kBundle) +
           (x - border + kBundle) * phasor_floats();
  }
};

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

// Starts the strip of columns at x. Angles are taken from the middle of the guide's range. With a
// separate guide, the window's values become steps from the middle of theirs, in units of sigma_r.
// The cosines and sines of the tile's own rows are also left from `bundle` on, for
// start_row_phasors().
template <bool kGuided>
HWY_NOINLINE void start_column_phasors(const Job& job, int x, float* bundle) {
  const Vec guide_origin = splat(job.range.guide.middle() / job.engine.guide_to_range);
  const Vec frequency = splat(job.expansion.frequency * job.engine.guide_to_range);
  const Vec value_origin = splat(job.range.values.middle());
  const Vec inverse_sigma = splat(1 / job.engine.sigma_r);
  const ptrdiff_t stride = job.window.stride();
  const ptrdiff_t to_values = job.window.values(0) - job.window.guide(0);
  const int border = job.border;
  const int rows = job.rows;
  float* phasor = job.column_phasors(x);
  float* guide = job.window.guide(-border) + x - border;
  Vec cos = zero();
  Vec sin = zero();
  const auto start_next = [&]() SUREBAND_LAMBDA {
    cos_and_sin(hn::Mul(hn::Sub(guide_origin, load(guide)), frequency), cos, sin);
    if constexpr (kGuided) {
      store(hn::Mul(hn::Sub(load(guide + to_values), value_origin), inverse_sigma),
            guide + to_values);
    }
    start_phasor(cos, sin, phasor);
    guide += stride;
    phasor += phasor_floats();
  };
  for (int y = 0; y < border; ++y) start_next();
  for (int y = 0; y < rows; y += kBundle, bundle += bundle_floats()) {
    SUREBAND_UNROLL
    for (int i = 0; i < kBundle; ++i) {
      start_next();
      store(cos, bundle + i * lanes());
      store(sin, bundle + i * lanes() + plane_floats());
    }
  }
  for (int y = 0; y < border; ++y) start_next();
}

// For the slab whose first column is `left`.
HWY_NOINLINE void start_row_phasors(const Job& job, int left) {
  const Strips slab = job.slab;
  const int first = std::max(left, job.border / kBundle * kBundle);
  const int end = std::min(left + kSlabColumns, job.border + job.columns);
  for (int y = 0; y < job.rows; y += lanes()) {
    float* phasor = job.row_phasors(y, first);
    for (int x = first; x < end; x += kBundle, phasor += kBundle * phasor_floats()) {
      Vectors<kBundle> cos;
      Vectors<kBundle> sin;
      load_transposed(slab, slab.at(x - left, y), cos);
      load_transposed(slab, slab.at(x - left, y) + plane_floats(), sin);
      SUREBAND_UNROLL
      for (int i = 0; i < kBundle; ++i) start_phasor(cos[i], sin[i], phasor + i * phasor_floats());
    }
  }
}

// Modulates the next set down the strip of columns at x, and blurs it into the bundles from
// `first`.
template <Terms kTerms>
HWY_NOINLINE void blur_columns(const Job& job, int x, float* HWY_RESTRICT const first) {
  const Deriche deriche = job.engine.deriche;
  const int border = job.border;
  const ptrdiff_t stride = job.window.stride();
  const float* values = job.window.values(-border) + x - border;
  float* phasor = job.column_phasors(x);
  const auto take_next = [&](Point& input) SUREBAND_LAMBDA {
    modulate<kTerms>(phasor, values, input);
    phasor += phasor_floats();
    values += stride;
  };
  Point newer;
  Point older;
  newer.clear();
  older.clear();
  run_in(deriche, border, newer, older, take_next);
  // Place n keeps f[n - 1], which is what the step that finishes n reads.
  float* const end = first + job.rows * point_floats();
  for (float* bundle = first; bundle != end; bundle += bundle_floats()) {
    for_bundle(newer, older, [&](int i, const Point& last, Point& before) SUREBAND_LAMBDA {
      store_point(last, bundle + i * lanes(), plane_floats());
      Point input;
      take_next(input);
      advance(deriche, input, last, before);
    });
  }
  store_point(newer, job.scratch.line, lanes());

  // The lower border is run through once, upward. Both ends then start the backward recursion.
  newer.clear();
  older.clear();
  phasor += border * phasor_floats();
  values += border * stride;
  run_in(deriche, border, newer, older, [&](Point& input) SUREBAND_LAMBDA {
    phasor -= phasor_floats();
    values -= stride;
    modulate<kTerms>(phasor, values, input);
  });
  Point last_row;
  Point row_below;
  last_row.clear();
  row_below.clear();
  add_end(deriche, newer, older, row_below, last_row);
  load_point(job.scratch.line, lanes(), newer);
  load_point(end - bundle_floats() + (kBundle - 1) * lanes(), plane_floats(), older);
  add_end(deriche, newer, older, last_row, row_below);

  for (float* bundle = end; bundle != first;) {
    bundle -= bundle_floats();
    for_bundle(last_row, row_below, [&](int i, const Point& last, Point& before) SUREBAND_LAMBDA {
      SUREBAND_UNROLL
      for (int plane = 0; plane < kPlanes; ++plane) {
        float* const place = bundle + plane * plane_floats() + (kBundle - 1 - i) * lanes();
        store(step_back(deriche, plane, load(place), last, before), place);
      }
    });
  }
}

// Carries the forward recursion of every row across the slab at x, which has `count` columns. Its
// state is the last two points that it wrote. It goes plane by plane, since a transposed bundle of
// all four would not fit the registers of x86.
HWY_NOINLINE void forward_along_rows(const Job& job, int place_in_batch, int x, int count) {
  const Deriche deriche = job.engine.deriche;
  const Strips slab = job.slab;
  float* line = job.forward(place_in_batch, 0, x);
  const ptrdiff_t to_next_line = job.forward(place_in_batch, lanes(), x) - line;
  const int span = std::max(lanes(), kBundle);
  for (int y = 0, rows = job.rows; y < rows; y += lanes(), line += to_next_line) {
    Point newer;
    Point older;
    newer.clear();
    older.clear();
    if (x > 0) {
      load_point(line - point_floats(), lanes(), newer);
      load_point(line - 2 * point_floats(), lanes(), older);
    }
    float* to = line;
    const float* strip = slab.at(0, y);
    for (int left = count; left > 0; left -= span, strip += span * kPlanes * slab.length) {
      SUREBAND_UNROLL
      for (int lane = 0; lane < span; lane += kBundle, to += kBundle * point_floats()) {
        SUREBAND_UNROLL
        for (int plane = 0; plane < kPlanes; ++plane) {
          Vectors<kBundle> inputs;
          load_transposed(slab, strip + lane + plane * plane_floats(), inputs);
          for_bundle(newer, older, [&](int i, const Point& last, Point& before) SUREBAND_LAMBDA {
            advance(deriche, plane, inputs[i], last, before);
            store(before[plane], to + i * point_floats() + plane * lanes());
          });
        }
      }
    }
  }
}

// Finishes the blur that forward_along_rows() began, and demodulates it into the moments.
template <Terms kTerms, int kFirstHalf, int kLastHalf>
HWY_NOINLINE void backward_along_rows(const Job& job, int set, const float* HWY_RESTRICT forward,
                                      float* HWY_RESTRICT phasor, float* HWY_RESTRICT first) {
  const Deriche deriche = job.engine.deriche;
  const SetFactors factors(job.expansion, set, kTerms != Terms::both, deriche.gain * deriche.gain);
  forward += (job.outer_columns - 1) * point_floats();
  Point newer;
  Point older;
  newer.clear();
  older.clear();
  Point ends[2];
  load_point(forward, lanes(), ends[0]);
  load_point(forward - point_floats(), lanes(), ends[1]);
  add_end(deriche, ends[0], ends[1], newer, older);
  run_in(deriche, job.outer_columns - job.columns - job.border, newer, older,
         [&](Point& input) SUREBAND_LAMBDA {
           forward -= point_floats();
           load_point(forward, lanes(), input);
         });

  phasor += job.columns * phasor_floats();
  for (float* bundle = first + job.columns * point_floats(); bundle != first;) {
    bundle -= bundle_floats();
    for_bundle(newer, older, [&](int i, const Point& last, Point& before) SUREBAND_LAMBDA {
      forward -= point_floats();
      phasor -= phasor_floats();
      demodulate<kTerms, kFirstHalf, kLastHalf>(
          factors, phasor, bundle + (kBundle - 1 - i) * lanes(), [&](int plane) SUREBAND_LAMBDA {
            return step_back(deriche, plane, load(forward + plane * lanes()), last, before);
          });
    });
  }
}

template <Terms kTerms>
void finish_rows(const Job& job, int set, const float* forward, int y) {
  const auto run = [&](auto backward) {
    backward(job, set, forward, job.row_phasors(y, job.border), job.moments.at(y, 0));
  };
  // A target with only 16 vector registers takes a set in two halves, or it would spill.
  if constexpr (HWY_ARCH_X86 ? HWY_TARGET > HWY_AVX3
                             : HWY_ARCH_ARM_V7 && HWY_TARGET != HWY_SCALAR) {
    run(backward_along_rows<kTerms, 0, 0>);
    if (kTerms != Terms::both || 2 * set + 1 < job.expansion.terms)
      run(backward_along_rows<kTerms, 1, 1>);
  } else {
    run(backward_along_rows<kTerms, 0, 1>);
  }
}

// Sets from `first` to before `end`. With a separate guide, they take a phasor's harmonics in
// turn. A slab is blurred downward and then taken up along the rows while it is still in the L1
// cache. Blurring the whole tile downward first would send every set through L2 once more.
template <bool kGuided>
void blur_sets(const Job& job, int first, int end) {
  constexpr Terms kEven = kGuided ? Terms::first : Terms::both;
  constexpr Terms kOdd = kGuided ? Terms::second : Terms::both;
  for (int x = 0; x < job.outer_columns; x += kSlabColumns) {
    const int count = std::min(kSlabColumns, job.outer_columns - x);
    if (first == 0) {
      for (int i = 0; i < count; i += lanes())
        start_column_phasors<kGuided>(job, x + i, job.slab.at(i, 0));
      start_row_phasors(job, x);
    }
    for (int set = first; set < end; ++set) {
      const auto blur = set % 2 == 0 ? blur_columns<kEven> : blur_columns<kOdd>;
      for (int i = 0; i < count; i += lanes()) blur(job, x + i, job.slab.at(i, 0));
      forward_along_rows(job, set - first, x, count);
    }
  }
  for (int y = 0; y < job.rows; y += lanes()) {
    if (first == 0) std::fill_n(job.moments.at(y, 0), job.columns * point_floats(), 0.0F);
    for (int set = first; set < end; ++set) {
      const auto finish = set % 2 == 0 ? finish_rows<kEven> : finish_rows<kOdd>;
      finish(job, set, job.forward(set - first, y, 0), y);
    }
  }
}

void sum_moments(const RecursiveTile& tile, const Expansion& expansion) {
  const Job job{tile, expansion};
  const auto blur = job.engine.box > 0 ? blur_sets<true> : blur_sets<false>;
  const int total = job.engine.sets(expansion);
  for (int first = 0; first < total; first += job.scratch.sets_at_once)
    blur(job, first, std::min(first + job.scratch.sets_at_once, total));
}

}  // namespace
}  // namespace sureband::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace sureband::detail {

HWY_EXPORT(measure_plane);
HWY_EXPORT(sum_moments);

RecursiveScratch::RecursiveScratch(TileShape shape, int border, Arena& arena)
    : sets_at_once(border > 2 * kMaxLanes ? 4 : 1) {
  const int64_t outer_columns = RecursiveEngine::window_right(shape.columns, border) + border;
  const int64_t rows = shape.rows;
  column_phasors = arena.take<float>(kPhasorVectors * outer_columns * (rows + 2 * border));
  row_phasors = arena.take<float>(kPhasorVectors * rows * (shape.columns + 2 * kBundle));
  slab = arena.take<float>(kPlanes * kSlabColumns * rows);
  forward = arena.take<float>(kPlanes * outer_columns * rows * sets_at_once);
  moments = arena.take<float>(kPlanes * rows * shape.columns);
  line = arena.take<float>(int64_t{kPlanes} * kBundle * shape.columns);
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
                                                    round_up(tile.rows, kBundle) + 2 * border);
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
