#include "src/sure/blend.h"

#include <algorithm>

#include "src/base/features.h"
#include "src/base/integer.h"
#include "src/noise/unevenness.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "src/sure/blend.cc"
#include <hwy/foreach_target.h>

#include "src/base/bins-inl.h"

HWY_BEFORE_NAMESPACE();
namespace sureband::detail::HWY_NAMESPACE {
namespace {

constexpr int kPieceColumns = kMaxLanes * kCellColumns;

// Each candidate's weight at the left edge of the cells of a piece, and its change across them.
struct PieceWeights {
  float starts[kMaxCandidates][kMaxLanes];
  float slopes[kMaxCandidates][kMaxLanes];
};

HWY_INLINE void find_weights(const BlendRow& row, int first, int cells, PieceWeights& weights) {
  for (int k = 0; k < row.candidates; ++k) {
    const auto at = [&](int cell) SUREBAND_LAMBDA {
      if (row.weights != nullptr) return splat(row.weights[k]);
      const int corner = k * row.field.stride + first + cell;
      const Vec top = load(row.field.above + corner);
      return hn::MulAdd(hn::Sub(load(row.field.below + corner), top), splat(row.field.descent),
                        top);
    };
    for (int cell = 0; cell < cells; cell += lanes()) {
      store(at(cell), weights.starts[k] + cell);
      store(hn::Sub(at(cell + 1), at(cell)), weights.slopes[k] + cell);
    }
  }
}

template <int kCandidates, bool kCodes>
void blend_cells(const BlendRow& given, int left, int right, float* out) {
  // The paper preset has two candidates and the input.
  if constexpr (kCandidates < (kCodes ? kMaxCandidates : 3)) {
    if (given.candidates > kCandidates)
      return blend_cells<kCandidates + 1, kCodes>(given, left, right, out);
  }
  const BlendRow row = given;
  const Vec unit = splat(row.sigma / kCodesInSigma);
  PieceWeights weights;
  for (; left < right; left += kPieceColumns) {
    const int cells = divide_up(std::min(kPieceColumns, right - left), kCellColumns);
    find_weights(row, left / kCellColumns, cells, weights);
    for (int cell = 0; cell < cells; ++cell) {
      const ptrdiff_t first = left + cell * kCellColumns;
      const float* const levels = kCodes ? row.levels + (first >> 2) : nullptr;
      SUREBAND_UNROLL
      for (int offset = 0; offset < kCellColumns; offset += lanes()) {
        const Vec along = hn::Mul(sample_middles(offset), splat(1.0F / kCellColumns));
        const ptrdiff_t x = first + offset;
        Vec change = zero();
        SUREBAND_UNROLL
        for (int k = 0; k < kCandidates; ++k) {
          const Vec weight =
              hn::MulAdd(along, splat(weights.slopes[k][cell]), splat(weights.starts[k][cell]));
          const Vec residual = kCodes ? load_codes(row.codes[k] + x) : load(row.residual[k] + x);
          change = k == 0 ? hn::Mul(residual, weight) : hn::MulAdd(residual, weight, change);
        }
        const Vec scale =
            kCodes ? hn::Mul(load_repeated<kBinSize>(levels, offset), unit) : splat(1);
        store(hn::MulAdd(change, scale, load(row.input + x)), out + x);
      }
    }
  }
}

void blend_row(const BlendRow& row, int left, int right, float* out) {
  if constexpr (kWithPaper) {
    if (row.levels == nullptr) return blend_cells<1, false>(row, left, right, out);
  }
  blend_cells<1, true>(row, left, right, out);
}

void mix_row(const float* input, float amount, int count, float* filtered) {
  for (int x = 0; x < count; x += lanes()) {
    const Vec original = load(input + x);
    store(hn::MulAdd(hn::Sub(load(filtered + x), original), splat(amount), original), filtered + x);
  }
}

// A measure of noise at a pixel: the smaller of its differences from two opposite neighbours,
// summed over both axes. Noise makes a pixel differ from both neighbours, but an edge from only
// one.
HWY_INLINE Vec grain_at(const Neighbours& rows, ptrdiff_t x) {
  const Vec centre = load(rows.input + x);
  const auto apart = [&](const float* one, const float* other) SUREBAND_LAMBDA {
    return hn::Min(hn::AbsDiff(load(one + x), centre), hn::AbsDiff(load(other + x), centre));
  };
  return hn::Add(apart(rows.input - 1, rows.input + 1), apart(rows.above, rows.below));
}

// The blend may leave the range of the 3x3 input around it by this many times grain_at().
constexpr float kGrainsAllowed = 8;

HWY_INLINE void limit_vector(const Neighbours& rows, float leeway, int x, float* blended) {
  Vectors<3> lows;
  Vectors<3> highs;
  SUREBAND_UNROLL
  for (int i = 0; i < 3; ++i) {
    const float* const row = (i == 0 ? rows.above : i == 1 ? rows.input : rows.below) + x;
    lows.set(i, hn::Min(hn::Min(load(row - 1), load(row + 1)), load(row)));
    highs.set(i, hn::Max(hn::Max(load(row - 1), load(row + 1)), load(row)));
  }
  const Vec low = hn::Min(hn::Min(lows[0], lows[1]), lows[2]);
  const Vec high = hn::Max(hn::Max(highs[0], highs[1]), highs[2]);
  const Vec margin = hn::MulAdd(grain_at(rows, x), splat(kGrainsAllowed),
                                hn::Mul(load_repeated<kBinSize>(rows.levels, x), splat(leeway)));
  store(clamp(load(blended + x), hn::Sub(low, margin), hn::Add(high, margin)), blended + x);
}

// Under noise, nearly every pixel has moved by less than its margin, so the 3x3 range is seldom
// needed. The test allows for rounding, so it skips only pixels that the limit would not change.
void limit_row(const Neighbours& given, float leeway, int left, int right, float* blended) {
  const Neighbours rows = given;
  const auto excess = [&](ptrdiff_t x) SUREBAND_LAMBDA {
    return hn::NegMulAdd(grain_at(rows, x), splat(0.99F * kGrainsAllowed),
                         hn::AbsDiff(load(blended + x), load(rows.input + x)));
  };
  const int step = std::min(2 * lanes(), kMaxLanes);
  for (ptrdiff_t x = left; x < right; x += step) {
    const Vec most = step > lanes() ? hn::Max(excess(x), excess(x + lanes())) : excess(x);
    if (hn::AllTrue(Tag(), hn::Eq(hn::Max(most, zero()), zero()))) continue;
    for (int offset = 0; offset < step; offset += lanes())
      limit_vector(rows, leeway, static_cast<int>(x) + offset, blended);
  }
}

}  // namespace
}  // namespace sureband::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace sureband::detail {

HWY_EXPORT(blend_row);
HWY_EXPORT(mix_row);
HWY_EXPORT(limit_row);

void blend(Target target, const BlendRow& row, int left, int right, float* out) {
  SUREBAND_DISPATCH(target, blend_row)(row, left, right, out);
}

void keep_grain(Target target, const float* input, float amount, int count, float* filtered) {
  SUREBAND_DISPATCH(target, mix_row)(input, amount, count, filtered);
}

void limit_overshoot(Target target, const Neighbours& rows, float leeway, int left, int right,
                     float* blended) {
  SUREBAND_DISPATCH(target, limit_row)(rows, leeway, left, right, blended);
}

}  // namespace sureband::detail
#endif
