// The recursive engine's pass along the rows: the horizontal blur, and demodulation.
#if defined(SUREBAND_SRC_FILTER_ROW_PASS_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef SUREBAND_SRC_FILTER_ROW_PASS_INL_H_
#undef SUREBAND_SRC_FILTER_ROW_PASS_INL_H_
#else
#define SUREBAND_SRC_FILTER_ROW_PASS_INL_H_
#endif

#include <algorithm>

#include "src/filter/batch-inl.h"
#include "src/filter/deriche-inl.h"

HWY_BEFORE_NAMESPACE();
namespace sureband::detail::HWY_NAMESPACE {

// The vectors of lines that go forward together. A transposed bundle of four of them fills 16
// registers, which only AArch64 can spare.
inline constexpr int kForwardVectors = HWY_ARCH_ARM_A64 ? 4 : 2;

// Carries the forward recursion across the slab at `left`, from its first `count` lines to the
// ring's lines from `first_line` on. Its state is the last two columns that it wrote.
HWY_NOINLINE void forward_along_rows(const Batch& batch, int left, int first_line, int count) {
  const Deriche deriche = batch.engine.along_rows;
  const Strips<> slab = batch.slab();
  const ptrdiff_t pitch = batch.pitch;
  const int columns = std::min(kSlabColumns, batch.outer_columns - left);
  const int span = std::max(lanes(), kBundle);
  float* const first = batch.ring(left) + first_line;
  const float* const before_first = batch.ring(std::max(left - 1, 0)) + first_line;
  for (int line = 0; line < count; line += kForwardVectors * lanes()) {
    Point newer;
    Point older;
    SUREBAND_UNROLL
    for (int v = 0; v < kForwardVectors; ++v) {
      newer.set(v, left > 0 ? load(before_first + line + v * lanes()) : zero());
      older.set(v, left > 0 ? load(before_first + line + v * lanes() - pitch) : zero());
    }
    float* to = first + line;
    const float* strip = slab.at(0, line);
    for (int x = 0; x < columns; x += span, strip += span * slab.line_floats) {
      SUREBAND_UNROLL
      for (int lane = 0; lane < span; lane += kBundle) {
        Vectors<kBundle> inputs[kForwardVectors];
        SUREBAND_UNROLL
        for (int v = 0; v < kForwardVectors; ++v)
          load_transposed(slab, strip + lane + v * lanes() * slab.place_floats(), inputs[v]);
        for_bundle(newer, older, [&](int i, const Point& last, Point& before) SUREBAND_LAMBDA {
          SUREBAND_UNROLL
          for (int v = 0; v < kForwardVectors; ++v) {
            advance(deriche, v, inputs[v][i], last, before);
            store(before[v], to + v * lanes());
          }
          to += pitch;
        });
      }
    }
  }
}

// Starts the backward recursion of every line, as if the rows ended before the column `end`.
HWY_NOINLINE void start_backward(const Batch& batch, int end) {
  const Deriche deriche = batch.engine.along_rows;
  const float* const last_column = batch.ring(end - 1);
  for (int line = 0, lines = batch.lines; line < lines; line += point_floats()) {
    // One more step with no input, since the backward recursion runs a column ahead of its input.
    Point nothing;
    Point last;
    Point next;
    nothing.clear();
    load_point(last_column + line, lanes(), last);
    load_point(last_column + line - batch.pitch, lanes(), next);
    advance(deriche, nothing, last, next);
    Point newer;
    Point older;
    weigh_end(deriche.to_last, next, last, newer);
    weigh_end(deriche.to_beyond, next, last, older);
    store_point(newer, batch.scratch.states + 2 * line, lanes());
    store_point(older, batch.scratch.states + 2 * line + point_floats(), lanes());
  }
}

// Carries the backward recursion from before `right` to `left`, within one slab. Where it finishes
// the blur, each column of the ring is replaced by the blur at the column after it.
template <bool kFinishes>
HWY_NOINLINE void backward_along_rows(const Batch& batch, int left, int right) {
  const Deriche deriche = batch.engine.along_rows;
  const ptrdiff_t pitch = batch.pitch;
  float* const last_column = batch.ring(right - 1);
  float* state = batch.scratch.states;
  for (int line = 0, lines = batch.lines; line < lines; line += point_floats()) {
    Point newer;
    Point older;
    load_point(state, lanes(), newer);
    load_point(state + point_floats(), lanes(), older);
    float* place = last_column + line;
    for (int x = right; x != left; x -= kBundle) {
      for_bundle(newer, older, [&](int, const Point& last, Point& before) SUREBAND_LAMBDA {
        if constexpr (kFinishes) {
          step_back(deriche, place, last, before, place, lanes());
        } else {
          Point input;
          load_point(place, lanes(), input);
          advance(deriche, input, last, before);
        }
        place -= pitch;
      });
    }
    store_point(newer, state, lanes());
    store_point(older, state + point_floats(), lanes());
    state += 2 * point_floats();
  }
}

// Adds the batch's terms to the moments of the columns from `left` to before `right`, whose blurs
// lie in one slab of the ring. A pixel's harmonics and moments stay in registers through all terms.
template <bool kGuided, int kStep>
HWY_NOINLINE void demodulate_columns(const Batch& batch, int left, int right) {
  const ptrdiff_t plane_lines = batch.plane_lines;
  const ptrdiff_t term_lines = (kGuided ? kPlanes : kPlanes / 2) * plane_lines;
  const ptrdiff_t pitch = batch.pitch;
  const ptrdiff_t moment_floats = batch.columns * lanes();
  const int first_term = batch.first_term;
  const TermFactors* const last_term = batch.factors + batch.terms - 1;
  const float* const first_column = batch.ring(left - 1);
  for (int y = 0; y < batch.tile.rows; y = batch.next_run(y, lanes())) {
    const int line = batch.line_of(y);
    // A row lies a quarter of the way from its nearer halved row to the farther one.
    const float* column = first_column + (y + kStep - 1) / kStep;
    const ptrdiff_t to_farther = y % 2 == 0 ? 1 : -1;
    const float* harmonic = batch.harmonics(line, left);
    float* sums = batch.moments(line) + (left - batch.border) * lanes();
    for (int x = left; x < right; ++x, column += pitch, harmonic += 2 * lanes(), sums += lanes()) {
      Phasor phasor(load(harmonic), load(harmonic + lanes()), first_term);
      Point moments;
      moments.clear();
      if (first_term > 0) load_point(sums, moment_floats, moments);
      const float* planes = column;
      const auto blurred = [&](int plane) SUREBAND_LAMBDA {
        const float* const nearer = planes + plane * plane_lines;
        if constexpr (kStep == 1) return load(nearer);
        return hn::MulAdd(load(nearer), splat(3), load(nearer + to_farther));
      };
      for (const TermFactors* term = batch.factors;; ++term, planes += term_lines) {
        demodulate<kGuided>(*term, phasor, 0, blurred, moments);
        if (term == last_term) break;
        ++term;
        planes += term_lines;
        demodulate<kGuided>(*term, phasor, 1, blurred, moments);
        if (term == last_term) break;
        phasor.advance(0);
        phasor.advance(1);
      }
      store_point(moments, sums, moment_floats);
    }
  }
}

}  // namespace sureband::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
