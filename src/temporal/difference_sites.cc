#include "src/temporal/difference_sites.h"

#include <cmath>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "src/temporal/difference_sites.cc"
#include <hwy/foreach_target.h>

#include "src/filter/phases-inl.h"

HWY_BEFORE_NAMESPACE();
namespace sureband::detail::HWY_NAMESPACE {
namespace {

// The sums of a bin's products of two planes: by samples, by quarters and as a whole.
struct Products {
  HWY_INLINE Products() { sums.clear(); }
  HWY_INLINE void add(int scale, Vec a, Vec b) { sums.set(scale, hn::MulAdd(a, b, sums[scale])); }
  [[nodiscard]] HWY_INLINE Vec fine() const {
    return hn::NegMulAdd(sums[1], splat(0.25F), sums[0]);
  }
  [[nodiscard]] HWY_INLINE Vec detail() const {
    return hn::NegMulAdd(sums[2], splat(1.0F / 16), sums[0]);
  }
  Vectors<3> sums;
};

// Adds to `totals` for the bins at column x of rows [top, top + 4), and returns their differences'
// sums.
HWY_INLINE Vec add_bins(const BlockRow& row, int top, int x, Vec scale, Vec change_scale,
                        Vectors<kTotals>& totals) {
  Products change;
  Products fresh;
  Products both;
  const auto add = [&](int level, Vec sample, Vec difference) SUREBAND_LAMBDA {
    change.add(level, difference, difference);
    fresh.add(level, sample, sample);
    both.add(level, sample, difference);
  };
  Vectors<kBinSize> samples;
  Vectors<kBinSize> differences;
  load_phases(row.fresh[top] + x, samples);
  const Vec origin = samples[0];  // Keeps a large offset out of the squares.
  Vec sample_sum = zero();
  Vec difference_sum = zero();
  for (int half = top; half < top + kBinSize; half += 2) {
    Vectors<4> quarters;  // Two of samples and two of differences.
    quarters.clear();
    for (int y = half; y < half + 2; ++y) {
      load_phases(row.fresh[y] + x, samples);
      load_phases(row.difference[y] + x, differences);
      SUREBAND_UNROLL
      for (int i = 0; i < kBinSize; ++i) {
        const Vec sample = hn::Sub(samples[i], origin);
        add(0, sample, differences[i]);
        quarters.set(i / 2, hn::Add(quarters[i / 2], sample));
        quarters.set(2 + i / 2, hn::Add(quarters[2 + i / 2], differences[i]));
      }
    }
    add(1, quarters[0], quarters[2]);
    add(1, quarters[1], quarters[3]);
    sample_sum = hn::Add(sample_sum, hn::Add(quarters[0], quarters[1]));
    difference_sum = hn::Add(difference_sum, hn::Add(quarters[2], quarters[3]));
  }
  add(2, sample_sum, difference_sum);
  const Vec middle = hn::Sub(change.detail(), change.fine());
  totals.set(kFineChange, hn::MulAdd(change.fine(), change_scale, totals[kFineChange]));
  totals.set(kMiddleChange, hn::MulAdd(middle, change_scale, totals[kMiddleChange]));
  totals.set(kFresh, hn::MulAdd(fresh.detail(), scale, totals[kFresh]));
  totals.set(kFreshByChange, hn::MulAdd(both.detail(), scale, totals[kFreshByChange]));
  return difference_sum;
}

void total_strip(float sigma, const BlockRow& row, const EvidenceRow* evidence,
                 const float* const* levels, int left, float (&columns)[kTotals][kStripBins]) {
  for (int bin = 0; bin < kStripBins; bin += lanes()) {
    const int at = left / kBinSize + bin;
    Vectors<kTotals> totals;
    totals.clear();
    Vec above = zero();
    for (int y = 0; y < row.rows / kBinSize; ++y) {
      const Vec level = hn::Mul(load(levels[y] + at), splat(sigma));
      const Vec scale = hn::Div(splat(1), hn::Mul(level, level));
      const Vec change_scale = hn::Div(scale, hn::Add(load(evidence[y].prior + at), splat(1)));
      const Vec sum = add_bins(row, y * kBinSize, at * kBinSize, scale, change_scale, totals);
      const Vec step = y > 0 ? hn::Sub(sum, above) : zero();
      totals.set(kCoarseChange,
                 hn::MulAdd(hn::Mul(step, step), change_scale, totals[kCoarseChange]));
      above = sum;
    }
    for (int total = 0; total < kTotals; ++total) store(totals[total], columns[total] + bin);
  }
}

}  // namespace
}  // namespace sureband::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace sureband::detail {

HWY_EXPORT(total_strip);

void measure_sites(Target target, float sigma, const BlockRow& row, const EvidenceRow* evidence,
                   const float* const* levels, int left, DifferenceSite* sites) {
  constexpr int kSiteBins = kStripBins / kSitesInStrip;
  // Lower levels are where the rows showed no noise, and more doubt is where most has changed.
  constexpr float kLeastNoisyLevel = 0.25F;
  constexpr float kMostDoubt = 1;
  float columns[kTotals][kStripBins];
  SUREBAND_DISPATCH(target, total_strip)(sigma, row, evidence, levels, left, columns);
  const int rows = row.rows / kBinSize;
  for (int i = 0; i < kSitesInStrip; ++i) {
    const auto mean = [&](Total total, int coefficients) {
      float sum = 0;
      for (int x = 0; x < kSiteBins; ++x) sum += columns[total][i * kSiteBins + x];
      return sum / static_cast<float>(kSiteBins * coefficients);
    };
    DifferenceSite& site = sites[i];
    site.change[kFine] = mean(kFineChange, 12 * rows);
    site.change[kMiddle] = mean(kMiddleChange, 3 * rows);
    site.change[kCoarse] = mean(kCoarseChange, 2 * 16 * (rows - 1));
    site.fresh = mean(kFresh, 15 * rows);
    site.lasting = site.fresh - mean(kFreshByChange, 15 * rows);
    site.is_sound = std::isfinite(site.change[kFine] + site.change[kMiddle] + site.change[kCoarse] +
                                  site.lasting);
    for (int y = 0; y < rows; ++y) {
      for (int x = left / kBinSize + i * kSiteBins, n = 0; n < kSiteBins; ++x, ++n) {
        const float prior = evidence[y].prior[x];
        site.has_moved |= evidence[y].doubt[x] > 0;
        site.is_sound &= prior >= 0 && prior <= 1.5F && levels[y][x] >= kLeastNoisyLevel;
        site.is_suspect |= evidence[y].doubt[x] > kMostDoubt;
      }
    }
  }
}

}  // namespace sureband::detail
#endif
