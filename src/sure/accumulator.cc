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
HWY_INLINE void store_codes(Vec codes, int16_t* to) {
  constexpr int32_t kOffsetBits = 0x4B400000;
  const hn::RebindToSigned<Tag> words;
  const hn::Rebind<int16_t, Tag> halves;
  const auto bits = hn::BitCast(words, hn::Add(codes, splat(12582912)));
  hn::StoreU(hn::DemoteTo(halves, hn::Sub(bits, hn::Set(words, kOffsetBits))), halves, to);
}

// Only cells at a frame's right and bottom are not whole.
template <int kCandidates, bool kLevels, bool kWhole>
HWY_INLINE void sum_cell(const CellRow& row, int first, int columns, float* totals) {
  constexpr SumIndex kIndex{kCandidates};
  constexpr int kVectorSums = kIndex.pixels();
  constexpr int kSharingRows = kLevels ? kBinSize : 1;  // Rows with one noise level and derivative.
  Vectors<kVectorSums> sums;
  sums.clear();
  Vec variance = zero();
  const int rows = row.rows;
  const ptrdiff_t left = row.left + first;
  // Residuals are summed in the units of their codes. That is a power of two, so it costs no bit.
  constexpr float kUnits = kLevels ? kCodesInSigma : 1;
  const Vec inverse_sigma = splat(kUnits / row.sigma);
  for (int top = 0, run = 0; top < rows; top += kSharingRows, ++run) {
    const int count = kWhole ? kSharingRows : std::min(kSharingRows, rows - top);
    const Vec times = splat(static_cast<float>(count));
    const float* const levels = kLevels ? row.levels[run] + left / kBinSize : nullptr;
    // Copies, or each store of codes would force these to be loaded again.
    const float* derivatives[static_cast<size_t>(kCandidates)];
    const float* residual_rows[kSharingRows][static_cast<size_t>(kCandidates)];
    int16_t* code_rows[kSharingRows][static_cast<size_t>(kCandidates)] = {};
    // The term whose residual is the input itself has the derivative 2, and no row of derivatives.
    const auto is_input = [&](int k) {
      return !kLevels && k == kCandidates - 1 && row.last_is_input;
    };
    SUREBAND_UNROLL
    for (int k = 0; k < kCandidates; ++k) {
      derivatives[k] = is_input(k)
                           ? nullptr
                           : row.derivative[k] + ptrdiff_t{run} * row.derivative_stride + first;
      SUREBAND_UNROLL
      for (int i = 0; i < kSharingRows; ++i) {
        const int y = top + std::min(i, count - 1);
        residual_rows[i][k] = row.residual[k][y] + left;
        if constexpr (kLevels) code_rows[i][k] = row.codes[y][k] + left;
      }
    }
    const auto add_vector = [&](int offset) SUREBAND_LAMBDA {
      const auto within = [&](Vec value) SUREBAND_LAMBDA {
        return kWhole ? value
                      : hn::IfThenElseZero(hn::FirstN(Tag(), static_cast<size_t>(columns - offset)),
                                           value);
      };
      const Vec level = kLevels ? load_repeated<kBinSize>(levels, offset) : splat(1);
      const Vec scale = kLevels ? hn::Div(inverse_sigma, level) : inverse_sigma;
      if constexpr (kLevels) variance = hn::MulAdd(within(hn::Mul(level, level)), times, variance);
      SUREBAND_UNROLL
      for (int k = 0; k < kCandidates; ++k) {
        const Vec derivative = is_input(k) ? splat(2) : load(derivatives[k] + offset);
        sums.set(kIndex.shrinkage(k),
                 hn::MulAdd(within(derivative), times, sums[kIndex.shrinkage(k)]));
      }
      const auto add_row = [&](int i) SUREBAND_LAMBDA {
        Vectors<kCandidates> residuals;
        SUREBAND_UNROLL
        for (int k = 0; k < kCandidates; ++k) {
          residuals.set(k, within(hn::Mul(load(residual_rows[i][k] + offset), scale)));
          SUREBAND_UNROLL
          for (int j = 0; j <= k; ++j) {
            const int at = SumIndex::product(j, k);
            sums.set(at, hn::MulAdd(residuals[j], residuals[k], sums[at]));
          }
        }
        SUREBAND_UNROLL
        for (int k = 0; k < (kLevels ? kCandidates : 0); ++k)
          store_codes(residuals[k], code_rows[i][k] + offset);
      };
      if constexpr (kWhole) {
        SUREBAND_UNROLL
        for (int i = 0; i < kSharingRows; ++i) add_row(i);
      } else {
        for (int i = 0; i < count; ++i) add_row(i);
      }
    };
    if constexpr (kWhole) {
      SUREBAND_UNROLL_RUN
      for (int offset = 0; offset < kCellColumns; offset += lanes()) add_vector(offset);
    } else {
      for (int offset = 0; offset < columns; offset += lanes()) add_vector(offset);
    }
  }
  const auto pixels = static_cast<float>(columns * rows);
  SUREBAND_UNROLL
  for (int i = 0; i < kVectorSums; ++i) {
    totals[i] = i < kIndex.shrinkage(0) ? sum_of_lanes(sums[i]) * (1 / (kUnits * kUnits))
                                        : pixels - sum_of_lanes(sums[i]);
  }
  totals[kIndex.pixels()] = pixels;
  totals[kIndex.variance()] = kLevels ? sum_of_lanes(variance) : pixels;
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

// Where a bin's local sigma is next to nothing, as in lettering or a block that a codec has
// flattened, a slight residual counts as hundreds of sigmas. Cells pool their sums, so one such bin
// would turn the filters off far around it. The cap is high enough that the cell itself still
// favours the input, and a filter that removes only noise stays far below it.
template <int kCandidates>
HWY_INLINE void cap_products(float* totals) {
  constexpr SumIndex kIndex{kCandidates};
  constexpr float kMostMeanSquare = 64;  // Eight sigmas, where the residuals' codes saturate.
  const float most = kMostMeanSquare * totals[kIndex.pixels()];
  float largest = 0;
  SUREBAND_UNROLL
  for (int k = 0; k < kCandidates; ++k)
    largest = std::max(largest, totals[SumIndex::product(k, k)]);
  if (largest <= most) return;
  for (int i = 0; i < kIndex.shrinkage(0); ++i) totals[i] *= most / largest;
}

template <int kCandidates, bool kLevels>
void sum_cells(const CellRow& row, float* sums, int stride) {
  constexpr SumIndex kIndex{kCandidates};
  constexpr int kSums = kIndex.count();
  constexpr float kOverflow = 1e30F;
  // The paper preset has two candidates and the input.
  if constexpr (kCandidates < (kLevels ? kMaxCandidates : 3)) {
    if (row.candidates > kCandidates) return sum_cells<kCandidates + 1, kLevels>(row, sums, stride);
  }
  for (int first = 0; first < row.columns; first += kCellColumns, ++sums) {
    const int columns = std::min(kCellColumns, row.columns - first);
    float totals[kMaxSums];
    // With so few candidates the masks are much of the work, so whole cells get a version without.
    if (kCandidates == (kLevels ? 2 : 3) && columns == kCellColumns && row.rows % kBinSize == 0) {
      sum_cell<kCandidates, kLevels, true>(row, first, columns, totals);
    } else {
      sum_cell<kCandidates, kLevels, false>(row, first, columns, totals);
    }
    float size = 0;
    SUREBAND_UNROLL
    for (int k = 0; k < kCandidates; ++k)
      size += totals[SumIndex::product(k, k)] + std::abs(totals[kIndex.shrinkage(k)]);
    if (size < kOverflow) {
      if constexpr (kLevels) cap_products<kCandidates>(totals);
      SUREBAND_UNROLL
      for (int i = 0; i < kSums; ++i) sums[i * stride] = totals[i];
    } else {
      discard_cell(row, first, columns);
      for (int i = 0; i < kSums; ++i) sums[i * stride] = 0;
    }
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
