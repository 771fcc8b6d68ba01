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
      Phasor(cos, sin, term).store_to(phasor);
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

// Walks along a strip of columns, and gives the modulated rows of one set. Reading a row may
// advance its phasor, so none may be read twice. kWay is 1 to go down and -1 to go up.
template <Terms kTerms, bool kAdvances>
class ColumnReader {
 public:
  HWY_INLINE ColumnReader(float* phasors, const float* values, ptrdiff_t stride)
      : phasor_(phasors), values_(values), stride_(stride) {}

  HWY_INLINE void skip(int rows) {
    phasor_ += rows * phasor_floats();
    values_ += rows * stride_;
  }

  template <int kWay>
  HWY_INLINE void read_row(Point& point) {
    read(0, 0, point);
    read(0, 1, point);
    skip(kWay);
  }

  // Takes the halved recursion over the next two rows. It finishes the cosines before it reads the
  // sines, to fit the 16 registers of x86.
  template <int kWay>
  HWY_INLINE void feed_pair(const Deriche& deriche, Point& pending, Point& last) {
    SUREBAND_UNROLL
    for (int part = 0; part < 2; ++part) {
      Point first;
      Point second;
      read(0, part, first);
      read(kWay, part, second);
      advance_halved(deriche, part, first[part], second[part], pending, last);
      advance_halved(deriche, part + 2, first[part + 2], second[part + 2], pending, last);
    }
    skip(2 * kWay);
  }

 private:
  HWY_INLINE void read(int row, int part, Point& point) const {
    modulate<kTerms, kAdvances>(phasor_ + row * phasor_floats(), values_ + row * stride_, part,
                                point);
  }

  float* phasor_;
  const float* values_;
  ptrdiff_t stride_;
};

// The backward recursion, up through `count` rows. Row n has f[n - 1] in `forward`, and its blur
// goes to the slab.
HWY_INLINE void blur_upward(const Deriche& deriche, const float* forward, float* slab,
                            ptrdiff_t plane_floats, int count, Point& newer, Point& older) {
  forward += count * point_floats();
  slab += count * lanes();
  for (; count != 0; count -= kBundle) {
    for_bundle(newer, older, [&](int, const Point& last, Point& before) SUREBAND_LAMBDA {
      forward -= point_floats();
      slab -= lanes();
      step_back(deriche, forward, last, before, slab, plane_floats);
    });
  }
}

// Modulates the next set down a strip of columns, and blurs it into the slab. The pointers are
// arguments so that they can be declared apart, which lets the compiler move loads ahead of stores.
template <Terms kTerms, bool kAdvances>
HWY_NOINLINE void blur_columns(const Batch& batch, float* HWY_RESTRICT phasors,
                               const float* HWY_RESTRICT values, float* HWY_RESTRICT forward,
                               float* HWY_RESTRICT slab) {
  const Deriche deriche = batch.engine.down_columns.deriche;
  const int border = batch.border_rows;
  const int rows = batch.rows;
  ColumnReader<kTerms, kAdvances> reader(phasors, values, batch.window.stride());
  const auto downward = [&](Point& input) SUREBAND_LAMBDA { reader.template read_row<1>(input); };
  const auto upward = [&](Point& input) SUREBAND_LAMBDA { reader.template read_row<-1>(input); };
  Point newer;
  Point older;
  newer.clear();
  older.clear();
  run_in(deriche, border, newer, older, downward);
  float* place = forward;
  for (int y = 0; y < rows; y += kBundle) {
    for_bundle(newer, older, [&](int, const Point& last, Point& before) SUREBAND_LAMBDA {
      store_point(last, place, lanes());
      place += point_floats();
      Point input;
      downward(input);
      advance(deriche, input, last, before);
    });
  }
  Point last_row;
  Point row_below;
  weigh_end(deriche.to_last, newer, older, last_row);
  weigh_end(deriche.to_beyond, newer, older, row_below);

  // The lower border is run through once, upward. Both ends then start the backward recursion.
  newer.clear();
  older.clear();
  reader.skip(border - 1);
  run_in(deriche, border, newer, older, upward);
  add_end(deriche.to_last, newer, older, row_below);
  add_end(deriche.to_beyond, newer, older, last_row);
  blur_upward(deriche, forward, slab, rows * lanes(), rows, last_row, row_below);
}

// The same over halved rows. The last of those takes two of the tile's rows and two of the lower
// border's, so the runs from above and from below both end on it.
template <Terms kTerms, bool kAdvances>
HWY_NOINLINE void blur_halved_columns(const Batch& batch, float* HWY_RESTRICT phasors,
                                      const float* HWY_RESTRICT values, float* HWY_RESTRICT forward,
                                      float* HWY_RESTRICT slab) {
  const Deriche deriche = batch.engine.down_columns.deriche;
  const int border_pairs = batch.border_rows / 2;
  const int pairs = batch.rows / 2;
  const ptrdiff_t plane_floats = batch.plane_lines * lanes();
  ColumnReader<kTerms, kAdvances> reader(phasors, values, batch.window.stride());
  Point pending;
  Point last;
  pending.clear();
  last.clear();
  for (int i = 0; i < border_pairs; ++i) reader.template feed_pair<1>(deriche, pending, last);
  float* place = forward;
  for (int i = 0; i < pairs; i += 2) {
    SUREBAND_UNROLL
    for (int twice = 0; twice < 2; ++twice, place += point_floats()) {
      store_point(last, place, lanes());
      reader.template feed_pair<1>(deriche, pending, last);
    }
  }
  store_point(last, place, lanes());
  Point last_row;
  Point row_below;
  weigh_end(deriche.to_last, pending, last, last_row);
  weigh_end(deriche.to_beyond, pending, last, row_below);

  pending.clear();
  last.clear();
  reader.skip(2 * border_pairs - 1);
  for (int i = 0; i < border_pairs; ++i) reader.template feed_pair<-1>(deriche, pending, last);
  add_end(deriche.to_last, pending, last, last_row);
  add_end(deriche.to_within, pending, last, row_below);
  step_back(deriche, place, last_row, row_below, slab + pairs * lanes(), plane_floats);
  blur_upward(deriche, forward, slab, plane_floats, pairs, row_below, last_row);
}

}  // namespace sureband::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
