#include "src/filter/recursive.h"

#include <algorithm>
#include <cmath>
#include <cstdlib>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "src/filter/recursive.cc"
#include <hwy/foreach_target.h>

#include "src/filter/deriche-inl.h"
#include "src/filter/exponential-inl.h"
#include "src/filter/modulation-inl.h"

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
  int rows = round_up(tile.rows, kBundle);
  // With the border on both sides. Column 0 of these is the tile's column -border.
  int outer_columns = round_up(columns + 2 * border, kBundle);
  int outer_rows = rows + 2 * border;
  Strips moments{scratch.moments, columns};

  [[nodiscard]] Strips planes(int set) const {
    const int length = round_up(rows, kMaxLanes);
    return {scratch.planes + set * kPlanes * length * round_up(outer_columns, kMaxLanes), length};
  }
  // Of the tile's first column. There is room for the rest of its bundle on either side.
  [[nodiscard]] float* row_phasors(int y) const {
    return scratch.row_phasors + y * kPhasorVectors * (columns + 2 * kBundle) +
           kBundle * phasor_floats();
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

// Angles are taken from the middle of the guide's range. With a separate guide, the window's values
// become steps from the middle of theirs, in units of sigma_r.
// The tile's own rows of cosines and sines are also left in the planes, for start_row_phasors().
template <bool kGuided>
HWY_NOINLINE void start_column_phasors(const Job& job) {
  const Vec guide_origin = splat(job.range.guide.middle() / job.engine.guide_to_range);
  const Vec frequency = splat(job.expansion.frequency * job.engine.guide_to_range);
  const Vec value_origin = splat(job.range.values.middle());
  const Vec inverse_sigma = splat(1 / job.engine.sigma_r);
  const ptrdiff_t stride = job.window.stride();
  const ptrdiff_t to_values = job.window.values(0) - job.window.guide(0);
  const int border = job.border;
  const int rows = job.rows;
  float* phasor = job.scratch.column_phasors;
  for (int x = 0; x < job.outer_columns; x += lanes()) {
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
    float* bundle = job.planes(0).at(x, 0);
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
}

// Also clears the moments.
HWY_NOINLINE void start_row_phasors(const Job& job) {
  const Strips planes = job.planes(0);
  const int first = job.border / kBundle * kBundle;
  const int end = job.border + job.columns;
  for (int y = 0; y < job.rows; y += lanes()) {
    float* phasor = job.row_phasors(y) + (first - job.border) * phasor_floats();
    for (int x = first; x < end; x += kBundle, phasor += kBundle * phasor_floats()) {
      Vectors<kBundle> cos;
      Vectors<kBundle> sin;
      load_transposed(planes, planes.at(x, y), cos);
      load_transposed(planes, planes.at(x, y) + plane_floats(), sin);
      SUREBAND_UNROLL
      for (int i = 0; i < kBundle; ++i) start_phasor(cos[i], sin[i], phasor + i * phasor_floats());
    }
  }
  std::fill_n(job.moments.first, round_up(job.rows, lanes()) * job.columns * kPlanes, 0.0F);
}

// Modulates the next set down the strip of columns at x, and blurs it into the bundles from
// `first`.
template <Terms kTerms>
HWY_NOINLINE void blur_columns(const Job& job, int x, float* HWY_RESTRICT const first) {
  const Deriche deriche = job.engine.deriche;
  const int border = job.border;
  const ptrdiff_t stride = job.window.stride();
  const float* values = job.window.values(-border) + x - border;
  float* phasor = job.scratch.column_phasors + x * kPhasorVectors * job.outer_rows;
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

// The forward recursion along the strip of rows at y, into scratch.line. It goes plane by plane,
// since a transposed bundle of all four would not fit the registers of x86.
HWY_NOINLINE void forward_along_rows(const Job& job, const Strips planes, int y) {
  const Deriche deriche = job.engine.deriche;
  Point newer;
  Point older;
  newer.clear();
  older.clear();
  float* to = job.scratch.line;
  const int span = std::max(lanes(), kBundle);
  const float* strip = planes.at(0, y);
  for (int left = job.outer_columns; left > 0;
       left -= span, strip += span * kPlanes * planes.length) {
    SUREBAND_UNROLL
    for (int lane = 0; lane < span; lane += kBundle, to += kBundle * point_floats()) {
      SUREBAND_UNROLL
      for (int plane = 0; plane < kPlanes; ++plane) {
        Vectors<kBundle> inputs;
        load_transposed(planes, strip + lane + plane * plane_floats(), inputs);
        for_bundle(newer, older, [&](int i, const Point& last, Point& before) SUREBAND_LAMBDA {
          advance(deriche, plane, inputs[i], last, before);
          store(before[plane], to + i * point_floats() + plane * lanes());
        });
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
void blur_rows(const Job& job, int set, const Strips& planes, int y) {
  forward_along_rows(job, planes, y);
  const auto run = [&](auto backward) {
    backward(job, set, job.scratch.line, job.row_phasors(y), job.moments.at(y, 0));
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
// turn.
template <bool kGuided>
void blur_sets(const Job& job, int first, int end) {
  constexpr Terms kEven = kGuided ? Terms::first : Terms::both;
  constexpr Terms kOdd = kGuided ? Terms::second : Terms::both;
  for (int x = 0; x < job.outer_columns; x += lanes()) {
    for (int set = first; set < end; ++set) {
      const auto blur = set % 2 == 0 ? blur_columns<kEven> : blur_columns<kOdd>;
      blur(job, x, job.planes(set - first).at(x, 0));
    }
  }
  for (int y = 0; y < job.rows; y += lanes()) {
    for (int set = first; set < end; ++set) {
      const auto blur = set % 2 == 0 ? blur_rows<kEven> : blur_rows<kOdd>;
      blur(job, set, job.planes(set - first), y);
    }
  }
}

// The guide is a mean over a box. A neighbour inside the centre's box has the centre in its own
// mean too, so its weight does not move with the centre, yet the blurs cannot leave it out. This is
// sum(w t (v - mean)) over those neighbours, with t in the units of the window's guide.
HWY_INLINE Vec pull_inside_box(const RecursiveEngine& engine, int reach, const float* guide,
                               const float* values, ptrdiff_t stride, Vec mean) {
  const Vec centre = load(guide);
  Vec pull = zero();
  HWY_UNROLL(3)
  for (int dy = -reach; dy <= reach; ++dy) {
    HWY_UNROLL(3)
    for (int dx = -reach; dx <= reach; ++dx) {
      if (dx == 0 && dy == 0) continue;
      // Both differences are reversed, which lets x86 read them straight from memory.
      const Vec step = hn::Sub(centre, load(guide + dy * stride + dx));
      const Vec spatial =
          splat(engine.box_exponent[std::abs(dy)] + engine.box_exponent[std::abs(dx)]);
      const Vec slope = hn::Mul(
          rough_exp(hn::NegMulAdd(hn::Mul(step, step), splat(kRoughUnit / kFineUnit), spatial)),
          step);
      pull = hn::MulAdd(slope, hn::Sub(mean, load(values + dy * stride + dx)), pull);
    }
  }
  return pull;
}

// Turns the moments of row y, which are in scratch.line, into its residual and derivative. With
// the mean m = sum(w v) / sum(w), the derivative is (1 + sum(w t (v - m)) / area of the box) /
// sum(w).
template <bool kGuided>
HWY_INLINE void finish_row(const Job& job, int reach, int y) {
  const RecursiveEngine engine = job.engine;
  const WindowRange range = job.range;
  const auto area = static_cast<float>((2 * engine.box + 1) * (2 * engine.box + 1));
  const float* const guide = job.window.guide(y);
  const float* const values = job.window.values(y);
  const float* const inputs = job.tile.input[y] + job.tile.left;
  const ptrdiff_t stride = job.window.stride();
  float* const residual = job.tile.residual[y] + job.tile.left;
  float* const derivative = job.tile.derivative + y * engine.derivative_stride;
  const float* sums = job.scratch.line + y % kBundle * lanes();
  for (int x = 0, end = job.columns; x < end; x += lanes(), sums += bundle_floats()) {
    // The centre alone weighs 1, so a smaller sum can only be the expansion's error.
    const Vec inverse = hn::Div(splat(1), hn::Max(load(sums + kWeight * plane_floats()), splat(1)));
    const Vec slope = load(sums + kSlope * plane_floats());
    const Vec mean = hn::Mul(kGuided ? load(sums + kValue * plane_floats()) : slope, inverse);
    Vec pull = hn::NegMulAdd(mean, slope, load(sums + kSlopeValue * plane_floats()));
    const Vec input = load(inputs + x);
    const Vec estimate =
        hn::MulAdd(mean, splat(engine.sigma_r), kGuided ? splat(range.values.middle()) : input);
    if constexpr (kGuided) {
      const Vec inside = pull_inside_box(engine, reach, guide + x, values + x, stride, mean);
      pull = hn::Mul(hn::NegMulAdd(inside, splat(engine.guide_to_range), pull), splat(1 / area));
    }
    // A true mean cannot leave the range of its samples; one with Deriche's negative lobes could.
    const Vec bounded = clamp(estimate, splat(range.values.low), splat(range.values.high));
    store(hn::Sub(bounded, input), residual + x);
    store(hn::MulAdd(pull, inverse, inverse), derivative + x);
  }
}

// Brings kBundle rows of the moments back to scratch.line, as a bundle for each vector of columns.
HWY_NOINLINE void transpose_moments(const Job& job, int top) {
  const Strips moments = job.moments;
  float* to = job.scratch.line;
  for (int x = 0; x < moments.length; x += lanes(), to += bundle_floats()) {
    const float* const from = moments.at(top, x);
    SUREBAND_UNROLL
    for (int plane = 0; plane < kPlanes; ++plane) {
      Vectors<kBundle> rows;
      load_transposed(moments, from + plane * plane_floats(), rows);
      store_point(rows, to + plane * plane_floats(), lanes());
    }
  }
}

template <bool kGuided>
HWY_NOINLINE void finish(const Job& job) {
  for (int y = 0; y < job.tile.rows; ++y) {
    if (y % kBundle == 0) transpose_moments(job, y);
    // The usual box gets loops of a known length.
    if (!kGuided || job.engine.box == 1) {
      finish_row<kGuided>(job, 1, y);
    } else {
      finish_row<kGuided>(job, std::min(job.engine.box, job.border), y);
    }
  }
}

template <bool kGuided>
void run(const Job& job) {
  start_column_phasors<kGuided>(job);
  start_row_phasors(job);
  const int total = job.engine.sets(job.expansion);
  for (int first = 0; first < total; first += job.scratch.sets_at_once) {
    blur_sets<kGuided>(job, first, std::min(first + job.scratch.sets_at_once, total));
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
    : sets_at_once(border > 2 * kMaxLanes ? 4 : 1) {
  const int64_t outer_columns = RecursiveEngine::window_right(shape.columns, border) + border;
  const int64_t rows = shape.rows;
  column_phasors = arena.take<float>(kPhasorVectors * outer_columns * (rows + 2 * border));
  row_phasors = arena.take<float>(kPhasorVectors * rows * (shape.columns + 2 * kBundle));
  planes = arena.take<float>(kPlanes * outer_columns * rows * sets_at_once);
  moments = arena.take<float>(kPlanes * rows * shape.columns);
  line = arena.take<float>(kPlanes * outer_columns * kMaxLanes);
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
  SUREBAND_DISPATCH(target, recursive_tile)(*this, window, range, expansion, scratch, tile);
}

}  // namespace sureband::detail
#endif
