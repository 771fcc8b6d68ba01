// A batch of the expansion's terms on its way across a tile, and where its data lie.
//
// The blur down the columns leaves some rows of each plane. For the blur along the rows, those of
// all the batch's planes make one list of lines, which fills vectors whatever their number is.
#if defined(SUREBAND_SRC_FILTER_BATCH_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef SUREBAND_SRC_FILTER_BATCH_INL_H_
#undef SUREBAND_SRC_FILTER_BATCH_INL_H_
#else
#define SUREBAND_SRC_FILTER_BATCH_INL_H_
#endif

#include "src/filter/modulation-inl.h"

HWY_BEFORE_NAMESPACE();
namespace sureband::detail::HWY_NAMESPACE {

struct Batch : RecursiveTile {
  float frequency;
  int first_term;
  int terms;
  TermFactors factors[2 * kBatchSets] = {};

  // Columns count the border, so that column 0 is the tile's column -border.
  int outer_columns = round_up(columns + 2 * border, kBundle);
  int outer_rows = rows + 2 * border_rows;
  // Interpolating the last row takes one halved row more.
  int plane_lines = step == 1 ? rows : rows / 2 + 1;
  int lines = terms * (engine.box > 0 ? kPlanes : kPlanes / 2) * plane_lines;
  int pitch = RecursiveScratch::ring_pitch(lines);
  int ring_slabs = scratch.ring_floats / (kSlabColumns * pitch);

  // The lines of a slab that have been blurred downward, and wait for the pass along the rows.
  [[nodiscard]] Strips<> slab() const { return {scratch.slab, scratch.slab_lines}; }

  // The phasors of a slab, from the top of the border. With a step of 2, a place is two rows.
  template <int kStep = 1>
  [[nodiscard]] Strips<kStep * kPhasorVectors> phasors() const {
    return {scratch.phasors, kPhasorVectors * outer_rows};
  }

  // Every line's value at a column. The other columns of its slab follow, `pitch` apart.
  [[nodiscard]] float* ring(int x) const {
    return scratch.ring + (x / kSlabColumns % ring_slabs * kSlabColumns + x % kSlabColumns) * pitch;
  }

  // The cosine and sine of the first harmonic, for the strip that starts at a line of the moments.
  // Only the tile's own columns have them, with room for the rest of a bundle on either side.
  [[nodiscard]] float* harmonics(int line, int x) const {
    return scratch.harmonics +
           2 * (line * (columns + 2 * kBundle) + (x - border + kBundle) * lanes());
  }
};

}  // namespace sureband::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
