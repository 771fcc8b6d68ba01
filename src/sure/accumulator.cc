#include "src/sure/accumulator.h"

#include <algorithm>
#include <cmath>

#include "src/base/features.h"
#include "src/noise/unevenness.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "src/sure/accumulator.cc"
#include <hwy/foreach_target.h>

#include "src/base/bins-inl.h"

HWY_BEFORE_NAMESPACE();
namespace sureband::detail::HWY_NAMESPACE {
namespace {

// Rounds by adding 1.5 * 2^23, which leaves the integer in the low bits on every target.
HWY_INLINE void store_codes(Vec residual, int16_t* to) {
  constexpr int32_t kOffsetBits = 0x4B400000;
  const hn::RebindToSigned<Tag> words;
  const hn::Rebind<int16_t, Tag> halves;
  const auto bits = hn::BitCast(words, hn::MulAdd(residual, splat(kCodesInSigma), splat(12582912)));
  hn::StoreU(hn::DemoteTo(halves, hn::Sub(bits, hn::Set(words, kOffsetBits))), halves, to);
}

// Row by row, so that a row's pointers are fetched once. Only the last cell of a frame is not
// whole.
template <int kCandidates, bool kLevels, bool kWhole>
HWY_INLINE void sum_cell(const CellRow& row, int first, int columns, float* totals) {
  constexpr SumIndex kIndex{kCandidates};
  constexpr int kVectorSums = kIndex.pixels();
  Vectors<kVectorSums> sums;
  sums.clear();
  Vec variance = zero();
  const int rows = row.rows;
  const int left = row.left + first;
  const int end_offset = kWhole ? kCellColumns : columns;
  const auto within = [&](int offset, Vec value) SUREBAND_LAMBDA {
    return kWhole ? value
                  : hn::IfThenElseZero(hn::FirstN(Tag(), static_cast<size_t>(columns - offset)),
                                       value);
  };
  for (int top = 0; top < rows; top += kBinSize) {
    const int end = std::min(top + kBinSize, rows);
    float scales[kCellColumns];
    for (int offset = 0; offset < end_offset; offset += lanes()) {
      const Vec level =
          kLevels ? load_repeated<kBinSize>(row.levels[top / kBinSize] + left / kBinSize, offset)
                  : splat(1);
      store(hn::Div(splat(1 / row.sigma), level), scales + offset);
      variance = hn::MulAdd(within(offset, hn::Mul(level, level)),
                            splat(static_cast<float>(end - top)), variance);
    }
    for (int y = top; y < end; ++y) {
      const float* from[static_cast<size_t>(kCandidates)];
      const float* derivatives[static_cast<size_t>(kCandidates)];
      int16_t* codes[static_cast<size_t>(kCandidates)] = {};
      SUREBAND_UNROLL
      for (int k = 0; k < kCandidates; ++k) {
        from[k] = row.residual[k][y] + left;
        // Input plus input has the derivative 2, and no row for it.
        const bool is_input = !kLevels && k == kCandidates - 1 && row.last_is_input;
        derivatives[k] =
            is_input ? nullptr
                     : row.derivative[k] + (kLevels ? y >> 1 : y) * row.derivative_stride + first;
        if constexpr (kLevels) codes[k] = row.codes[y][k] + left;
      }
      SUREBAND_UNROLL_BY_FOUR
      for (int offset = 0; offset < end_offset; offset += lanes()) {
        Vectors<kCandidates> residuals;
        SUREBAND_UNROLL
        for (int k = 0; k < kCandidates; ++k) {
          residuals.set(k, within(offset, hn::Mul(load(from[k] + offset), load(scales + offset))));
          if constexpr (kLevels) store_codes(residuals[k], codes[k] + offset);
          SUREBAND_UNROLL
          for (int j = 0; j <= k; ++j) {
            const int at = SumIndex::product(j, k);
            sums.set(at, hn::MulAdd(residuals[j], residuals[k], sums[at]));
          }
          const Vec derivative =
              !kLevels && derivatives[k] == nullptr ? splat(2) : load(derivatives[k] + offset);
          sums.set(kIndex.slack(k), hn::Add(sums[kIndex.slack(k)], within(offset, derivative)));
        }
      }
    }
  }
  const auto pixels = static_cast<float>(columns * rows);
  SUREBAND_UNROLL
  for (int i = 0; i < kVectorSums; ++i) {
    totals[i] = i < kIndex.slack(0) ? sum_of_lanes(sums[i]) : pixels - sum_of_lanes(sums[i]);
  }
  totals[kIndex.pixels()] = pixels;
  totals[kIndex.variance()] = sum_of_lanes(variance);
}

void discard_cell(const CellRow& row, int first, int columns) {
  for (int k = 0; k < row.candidates - (row.last_is_input ? 1 : 0); ++k) {
    for (int y = 0; y < row.rows; ++y) {
      std::fill_n(row.residual[k][y] + row.left + first, columns, 0.0F);
      if (row.levels != nullptr)
        std::fill_n(row.codes[y][k] + row.left + first, columns, int16_t{0});
    }
  }
}

template <int kCandidates, bool kLevels>
void sum_cells(const CellRow& row, float* sums, int stride) {
  constexpr SumIndex kIndex{kCandidates};
  constexpr float kOverflow = 1e30F;
  // The paper has two candidates and the input.
  if constexpr (kCandidates < (kLevels ? kMaxCandidates : 3)) {
    if (row.candidates > kCandidates) return sum_cells<kCandidates + 1, kLevels>(row, sums, stride);
  }
  for (int first = 0; first < row.columns; first += kCellColumns, ++sums) {
    const int columns = std::min(kCellColumns, row.columns - first);
    float totals[kMaxSums];
    // Two candidates leave so little else to do that a version without masks pays.
    if (kLevels && kCandidates == 2 && columns == kCellColumns) {
      sum_cell<kCandidates, kLevels, true>(row, first, columns, totals);
    } else {
      sum_cell<kCandidates, kLevels, false>(row, first, columns, totals);
    }
    float size = 0;
    for (int k = 0; k < kCandidates; ++k)
      size += totals[SumIndex::product(k, k)] + std::abs(totals[kIndex.slack(k)]);
    const bool sound = size < kOverflow;
    if (!sound) discard_cell(row, first, columns);
    for (int i = 0; i < kIndex.count(); ++i) sums[i * stride] = sound ? totals[i] : 0;
  }
}

void total_cells(const float* sums, int stride, int cells, Totals& totals) {
  for (int i = 0; i < totals.index.count(); ++i) {
    Vec sum = zero();
    for (int cell = 0; cell < cells; cell += lanes())
      sum = hn::Add(sum, load(sums + i * stride + cell));
    totals.sums[i] += sum_of_lanes(sum);
  }
}

void accumulate_cells(const CellRow& row, float* sums, int stride) {
  if constexpr (kWithPaper) {
    if (row.levels == nullptr) return sum_cells<1, false>(row, sums, stride);
  }
  sum_cells<1, true>(row, sums, stride);
}

}  // namespace
}  // namespace sureband::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace sureband::detail {

HWY_EXPORT(accumulate_cells);
HWY_EXPORT(total_cells);

void accumulate(Target target, const CellRow& row, float* sums, int stride) {
  SUREBAND_DISPATCH(target, accumulate_cells)(row, sums, stride);
}

void add_cells(Target target, const float* sums, int stride, int cells, Totals& totals) {
  SUREBAND_DISPATCH(target, total_cells)(sums, stride, cells, totals);
}

}  // namespace sureband::detail
#endif
