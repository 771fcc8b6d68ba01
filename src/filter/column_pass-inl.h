// The recursive engine's pass down the columns of a slab: modulation, and the vertical blur.
#if defined(SUREBAND_SRC_FILTER_COLUMN_PASS_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef SUREBAND_SRC_FILTER_COLUMN_PASS_INL_H_
#undef SUREBAND_SRC_FILTER_COLUMN_PASS_INL_H_
#else
#define SUREBAND_SRC_FILTER_COLUMN_PASS_INL_H_
#endif

#include <algorithm>

#include "src/filter/batch-inl.h"
#include "src/filter/deriche-inl.h"

HWY_BEFORE_NAMESPACE();
namespace sureband::detail::HWY_NAMESPACE {

// Starts the strip at column x of the slab at `left`. Angles are taken from the middle of the
// guide's range. With a separate guide, the first batch also turns the window's values into steps
// from the middle of theirs, in units of sigma_r.
template <bool kGuided>
HWY_NOINLINE void start_phasors(const Batch& batch, int left, int x) {
  const Vec guide_origin = splat(batch.range.guide.middle() / batch.engine.guide_to_range);
  const Vec frequency = splat(batch.frequency * batch.engine.guide_to_range);
  const Vec value_origin = splat(batch.range.values.middle());
  const Vec inverse_sigma = splat(1 / batch.engine.sigma_r);
  const ptrdiff_t stride = batch.window.stride();
  const ptrdiff_t to_values = batch.window.values(0) - batch.window.guide(0);
  const int term = batch.first_term;
  float* guide = batch.window.guide(-batch.border_rows) + left + x - batch.border;
  float* phasor = batch.phasors().at(x, 0);
  for (int count = batch.outer_rows; count > 0; count -= 2) {
    SUREBAND_UNROLL
    for (int i = 0; i < 2; ++i, guide += stride, phasor += phasor_floats()) {
      Vec cos = zero();
      Vec sin = zero();
      cos_and_sin(hn::Mul(hn::Sub(load(guide), guide_origin), frequency), cos, sin);
      Phasor(cos, sin, term).store_all(phasor);
      if (kGuided && term == 0) {
        store(hn::Mul(hn::Sub(load(guide + to_values), value_origin), inverse_sigma),
              guide + to_values);
      }
    }
  }
}

// Transposes the first harmonics of the slab at `left` for demodulation, before they advance.
template <int kStep>
HWY_NOINLINE void keep_harmonics(const Batch& batch, int left) {
  const auto phasors = batch.phasors<kStep>();
  const int first = std::max(left, batch.border / kBundle * kBundle);
  const int end = std::min(left + kSlabColumns, batch.border + batch.columns);
  for (int y = 0; y < batch.tile.rows; y = batch.next_run(y, lanes())) {
    const int line = batch.line_of(y);
    float* to = batch.harmonics(line, first);
    for (int x = first; x < end; x += kBundle, to += 2 * kBundle * lanes()) {
      const float* const from = phasors.at(x - left, 0) + (batch.border_rows + y) * phasor_floats();
      SUREBAND_UNROLL
      for (int plane = 0; plane < 2; ++plane) {
        Vectors<kBundle> columns;
        load_transposed(phasors, from + plane * lanes(), columns);
        store_point(columns, to + plane * lanes(), 2 * lanes());
      }
    }
  }
}

// Walks along a strip of columns, and gives the modulated rows of one set. If a later set needs the
// next terms, each phasor is advanced as the walk leaves it, so no row may be read twice.
template <Terms kTerms, bool kAdvances>
class ColumnReader {
 public:
  HWY_INLINE ColumnReader(const Batch& batch, int left, int x)
      : stride_(batch.window.stride()),
        values_(batch.window.values(-batch.border_rows) + left + x - batch.border),
        phasor_(batch.phasors().at(x, 0)) {}

  HWY_INLINE void skip(int rows) {
    values_ += rows * stride_;
    phasor_ += rows * phasor_floats();
  }

  // kWay is 1 to go down and -1 to go up.
  template <int kWay>
  HWY_INLINE void read_row(Point& point) {
    SUREBAND_UNROLL
    for (int plane = 0; plane < kPlanes; ++plane) point.set(plane, at(0, plane));
    leave_row(kWay);
  }

  // Takes the halved recursion over the next two rows. Going plane by plane, with each harmonic's
  // two planes in succession, lets it fit the 16 registers of x86.
  template <int kWay>
  HWY_INLINE void feed_pair(const Deriche& deriche, Point& pending, Point& last) {
    SUREBAND_UNROLL
    for (const int plane : {0, 2, 1, 3})
      advance_halved(deriche, plane, at(0, plane), at(kWay, plane), pending, last);
    leave_row(kWay);
    leave_row(kWay);
  }

 private:
  [[nodiscard]] HWY_INLINE Vec at(int row, int plane) const {
    return modulate<kTerms>(phasor_ + row * phasor_floats(), values_ + row * stride_, plane);
  }

  HWY_INLINE void leave_row(int way) {
    if constexpr (kAdvances) advance_stored<kTerms>(phasor_);
    skip(way);
  }

  ptrdiff_t stride_;
  const float* values_;
  float* phasor_;
};

// The backward recursion, up through `count` places from before `end`. Place n holds f[n - 1], and
// gets the blur at n.
HWY_INLINE void blur_upward(const Deriche& deriche, float* end, ptrdiff_t plane_floats, int count,
                            Point& newer, Point& older) {
  for (; count != 0; count -= kBundle, end -= kBundle * lanes()) {
    for_bundle(newer, older, [&](int i, const Point& last, Point& before) SUREBAND_LAMBDA {
      step_back_in_place(deriche, end - (i + 1) * lanes(), plane_floats, last, before);
    });
  }
}

// Modulates the next set down the strip at column x of the slab at `left`, and blurs it into the
// slab's lines from `line` on.
template <Terms kTerms, bool kAdvances>
HWY_NOINLINE void blur_columns(const Batch& batch, int left, int x, int line) {
  const Deriche deriche = batch.engine.down_columns.deriche;
  const int border = batch.border_rows;
  const int rows = batch.rows;
  const ptrdiff_t plane_floats = rows * lanes();
  ColumnReader<kTerms, kAdvances> reader(batch, left, x);
  Point newer;
  Point older;
  newer.clear();
  older.clear();
  run_in(deriche, border, newer, older,
         [&](Point& input) SUREBAND_LAMBDA { reader.template read_row<1>(input); });
  float* place = batch.slab().at(x, line);
  for (int y = 0; y < rows; y += kBundle, place += kBundle * lanes()) {
    for_bundle(newer, older, [&](int i, const Point& last, Point& before) SUREBAND_LAMBDA {
      store_point(last, place + i * lanes(), plane_floats);
      Point input;
      reader.template read_row<1>(input);
      advance(deriche, input, last, before);
    });
  }
  store_point(newer, batch.scratch.states, lanes());

  // The lower border is run through once, upward. Both ends then start the backward recursion.
  newer.clear();
  older.clear();
  reader.skip(border - 1);
  run_in(deriche, border, newer, older,
         [&](Point& input) SUREBAND_LAMBDA { reader.template read_row<-1>(input); });
  Point last_row;
  Point row_below;
  last_row.clear();
  row_below.clear();
  add_end(deriche.to_last, newer, older, row_below);
  add_end(deriche.to_beyond, newer, older, last_row);
  load_point(batch.scratch.states, lanes(), newer);
  load_point(place - lanes(), plane_floats, older);
  add_end(deriche.to_last, newer, older, last_row);
  add_end(deriche.to_beyond, newer, older, row_below);
  blur_upward(deriche, place, plane_floats, rows, last_row, row_below);
}

// The same over halved rows. The last of those takes two of the tile's rows and two of the lower
// border's, so the runs from above and from below both end on it.
template <Terms kTerms, bool kAdvances>
HWY_NOINLINE void blur_halved_columns(const Batch& batch, int left, int x, int line) {
  const Deriche deriche = batch.engine.down_columns.deriche;
  const int border_pairs = batch.border_rows / 2;
  const int pairs = batch.rows / 2;
  const ptrdiff_t plane_floats = batch.plane_lines * lanes();
  ColumnReader<kTerms, kAdvances> reader(batch, left, x);
  Point pending;
  Point last;
  pending.clear();
  last.clear();
  for (int i = 0; i < border_pairs; ++i) reader.template feed_pair<1>(deriche, pending, last);
  float* place = batch.slab().at(x, line);
  for (int i = 0; i < pairs; ++i, place += lanes()) {
    store_point(last, place, plane_floats);
    reader.template feed_pair<1>(deriche, pending, last);
  }
  store_point(last, place, plane_floats);
  store_point(pending, batch.scratch.states, lanes());

  pending.clear();
  last.clear();
  reader.skip(2 * border_pairs - 1);
  for (int i = 0; i < border_pairs; ++i) reader.template feed_pair<-1>(deriche, pending, last);
  Point last_row;
  Point row_below;
  last_row.clear();
  row_below.clear();
  add_end(deriche.to_last, pending, last, last_row);
  add_end(deriche.to_within, pending, last, row_below);
  load_point(batch.scratch.states, lanes(), pending);
  load_point(place, plane_floats, last);
  add_end(deriche.to_last, pending, last, last_row);
  add_end(deriche.to_beyond, pending, last, row_below);
  step_back_in_place(deriche, place, plane_floats, last_row, row_below);
  blur_upward(deriche, place, plane_floats, pairs, row_below, last_row);
}

}  // namespace sureband::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
