#include "src/defects/hot_pixels.h"

#include <algorithm>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "src/defects/hot_pixels.cc"
#include <hwy/foreach_target.h>

#include "src/base/vector-inl.h"

// No multiply-add is fused here, so that every target picks the same samples.
HWY_BEFORE_NAMESPACE();
namespace sureband::detail::HWY_NAMESPACE {
namespace {

// A defect lies a margin beyond its second most extreme neighbour, so that adjacent ones are found.
// These shares make up the margin, and the first comes to 3.4 sigma. All are round numbers that
// balance misses against lost detail on BSDS500, as tests/defects/measure.py prints them.
constexpr float kRoughnessShare = 1.25F;
constexpr float kRangeShare = 0.5F;
constexpr float kEchoShare = 0.5F;
constexpr float kDeadShare = 0.25F;
constexpr int kNoiseRows = 16;
constexpr int kMiddle = HotPixelRow::kMiddle;

HWY_INLINE Vec sum(Vec a, Vec b, Vec c) { return hn::Add(hn::Add(a, b), c); }
HWY_INLINE Vec times(Vec value, float factor) { return hn::Mul(value, splat(factor)); }

// The eight neighbours, with opposite ones at 2i and 2i + 1.
enum Neighbour { kWest, kEast, kNorth, kSouth, kNorthWest, kSouthEast, kNorthEast, kSouthWest };
using Ring = Vectors<8>;

HWY_INLINE void load_ring(const HotPixelRow& row, int x, Ring& ring) {
  const int pitch = row.pitch;
  const float* const above = row.rows[kMiddle - pitch] + x;
  const float* const here = row.rows[kMiddle] + x;
  const float* const below = row.rows[kMiddle + pitch] + x;
  ring.set(kWest, load(here - pitch));
  ring.set(kEast, load(here + pitch));
  ring.set(kNorth, load(above));
  ring.set(kSouth, load(below));
  ring.set(kNorthWest, load(above - pitch));
  ring.set(kSouthEast, load(below + pitch));
  ring.set(kNorthEast, load(above + pitch));
  ring.set(kSouthWest, load(below - pitch));
}

// Gives about 2.7 times the noise's sigma. Taking the smoother axis keeps edges and banding out.
HWY_INLINE Vec roughness(const Ring& ring, bool mirrored) {
  const Vec across =
      sum(hn::AbsDiff(ring[kWest], ring[kEast]), hn::AbsDiff(ring[kNorthWest], ring[kNorthEast]),
          hn::AbsDiff(ring[kSouthWest], ring[kSouthEast]));
  if (mirrored) return across;
  return hn::Min(across, sum(hn::AbsDiff(ring[kNorth], ring[kSouth]),
                             hn::AbsDiff(ring[kNorthWest], ring[kSouthWest]),
                             hn::AbsDiff(ring[kNorthEast], ring[kSouthEast])));
}

HWY_INLINE void second_extremes(const Ring& ring, Vec& low, Vec& high) {
  Vec lowest = hn::Min(ring[0], ring[1]);
  Vec highest = hn::Max(ring[0], ring[1]);
  low = highest;
  high = lowest;
  SUREBAND_UNROLL
  for (int i = 2; i < 8; ++i) {
    low = hn::Min(low, hn::Max(lowest, ring[i]));
    lowest = hn::Min(lowest, ring[i]);
    high = hn::Max(high, hn::Min(highest, ring[i]));
    highest = hn::Max(highest, ring[i]);
  }
}

// The mean of the opposite neighbours that agree best, which carries an edge or a line through.
HWY_INLINE Vec interpolate(const Ring& ring) {
  Vec least = hn::AbsDiff(ring[0], ring[1]);
  Vec pair = hn::Add(ring[0], ring[1]);
  SUREBAND_UNROLL
  for (int i = 2; i < 8; i += 2) {
    const Vec apart = hn::AbsDiff(ring[i], ring[i + 1]);
    pair = hn::IfThenElse(no_larger(least, apart), pair, hn::Add(ring[i], ring[i + 1]));
    least = hn::Min(least, apart);
  }
  return times(pair, 0.5F);
}

// A lens spreads a real point over the four adjacent samples, and a defect does not. Returns a
// sum of how far those stand out: from the diagonals in grey, and from their own colour in Bayer.
HWY_INLINE Vec echo(const HotPixelRow& row, int x) {
  const auto both_sides = [&](int y, int across) SUREBAND_LAMBDA {
    return hn::Add(load(row.rows[kMiddle + y] + x - across),
                   load(row.rows[kMiddle + y] + x + across));
  };
  const Vec adjacent =
      sum(both_sides(0, 1), load(row.rows[kMiddle - 1] + x), load(row.rows[kMiddle + 1] + x));
  const Vec around = hn::Add(both_sides(-1, row.pitch), both_sides(1, row.pitch));
  if (row.pitch == 1) return hn::Sub(adjacent, around);
  return hn::Sub(times(adjacent, 2), sum(around, both_sides(-2, 1), both_sides(2, 1)));
}

// Returns how far `value` lies beyond its second most extreme neighbour, and sets the margin that
// it is allowed. Also updates the running mean in `row.noise`.
HWY_INLINE Vec excess_of(Vec value, const Ring& ring, const HotPixelRow& row, int x, Vec& margin) {
  const float rate = 1 / static_cast<float>(std::min(row.rows_above + 1, kNoiseRows));
  const bool mirrored = row.rows[kMiddle - row.pitch] == row.rows[kMiddle + row.pitch];
  Vec noise = row.rows_above == 0 ? zero() : load(row.noise + x);
  noise = hn::Add(noise, times(hn::Sub(roughness(ring, mirrored), noise), rate));
  store(noise, row.noise + x);

  Vec low = zero();
  Vec high = zero();
  second_extremes(ring, low, high);
  margin = hn::Add(times(noise, kRoughnessShare), times(hn::Sub(high, low), kRangeShare));
  // A dead pixel reads exactly zero, which little else does among brighter neighbours.
  if (row.code > 0)
    margin = hn::IfThenElse(hn::Eq(value, zero()), times(noise, kDeadShare), margin);
  margin = hn::Add(margin, splat(row.code));
  return hn::Sub(value, clamp(value, low, high));
}

void mend_row(const HotPixelRow& given, float* mended) {
  const HotPixelRow row = given;  // A copy, or each store would force the fields to be reloaded.
  for (int x = 0; x < row.count; x += lanes()) {
    Ring ring;
    load_ring(row, x, ring);
    Vec value = load(row.rows[kMiddle] + x);
    Vec margin = zero();
    const Vec excess = excess_of(value, ring, row, x, margin);
    if (!hn::AllTrue(Tag(), no_larger(excess, margin))) {
      const Vec share = hn::CopySign(splat(kEchoShare), excess);
      margin = hn::Add(margin, hn::Max(hn::Mul(echo(row, x), share), zero()));
      value = hn::IfThenElse(no_larger(excess, margin), value, interpolate(ring));
    }
    store(value, mended + x);
  }
}

bool mark_row(const HotPixelRow& given, float* marks) {
  const HotPixelRow row = given;
  bool found = false;
  for (int x = 0; x < row.count; x += lanes()) {
    Ring ring;
    load_ring(row, x, ring);
    Vec margin = zero();
    const Vec excess = excess_of(load(row.rows[kMiddle] + x), ring, row, x, margin);
    const auto sound = no_larger(excess, margin);
    found = found || !hn::AllTrue(Tag(), sound);
    store(hn::IfThenZeroElse(sound, excess), marks + x);
  }
  return found;
}

}  // namespace
}  // namespace sureband::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace sureband::detail {

HWY_EXPORT(mend_row);
HWY_EXPORT(mark_row);

namespace {

// What stands in for a column beyond an edge. A mirror would make a sample's two sides equal, and
// so hide the noise; this is the nearest of the same colour that is not a neighbour already.
int column_for(int outside, int width, int pitch) {
  const int inside = outside + (outside < 0 ? 3 : -3) * pitch;
  return inside >= 0 && inside < width ? inside : (outside + pitch) % pitch;
}

void fill_borders(const HotPixelRow& row) {
  for (float* const samples : row.rows) {
    for (int out = 1; samples != nullptr && out <= row.pitch; ++out) {
      for (const int x : {-out, row.count - 1 + out})
        samples[x] = samples[column_for(x, row.count, row.pitch)];
    }
  }
}

}  // namespace

void mend_hot_pixels(Target target, const HotPixelRow& row, float* mended) {
  fill_borders(row);
  SUREBAND_DISPATCH(target, mend_row)(row, mended);
}

bool mark_outliers(Target target, const HotPixelRow& row, float* marks) {
  fill_borders(row);
  return SUREBAND_DISPATCH(target, mark_row)(row, marks);
}

}  // namespace sureband::detail
#endif
