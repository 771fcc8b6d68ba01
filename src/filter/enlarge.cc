#include "src/filter/enlarge.h"

#include "src/base/integer.h"
#include "src/noise/levels.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "src/filter/enlarge.cc"
#include <hwy/foreach_target.h>

#include "src/base/bins-inl.h"
#include "src/filter/biweight-inl.h"

HWY_BEFORE_NAMESPACE();
namespace sureband::detail::HWY_NAMESPACE {
namespace {

// Interpolates between two rows of bins, and passes them through limit(index, bins). Then
// interpolates along the row, and replaces the pixels with combine(pixels, enlarged, repeated),
// where repeated(row) gives those pixels their values from any other row of bins.
template <typename Limit, typename Combine>
HWY_INLINE void enlarge(const EnlargeRows rows, int count, float* out, const Limit& limit,
                        const Combine& combine) {
  float storage[kEnlargePiece / kBinSize + 3 * kMaxLanes] = {};
  float* const bins = storage + 1;
  // Far enough for load_repeated(), which reads a whole vector.
  const int end = divide_up(count, kBinSize) + (lanes() > kBinSize ? lanes() : 0);
  for (int bin = -1; bin <= end; bin += lanes()) {
    const Vec near = load(rows.near + bin);
    const Vec value = hn::MulAdd(hn::Sub(load(rows.far + bin), near), splat(rows.far_share), near);
    store(limit(bin, value), bins + bin);
  }
  static constexpr float kFromLeft[kMaxLanes] = {0.375F, 0.125F, 0, 0, 0.375F, 0.125F, 0, 0,
                                                 0.375F, 0.125F, 0, 0, 0.375F, 0.125F, 0, 0};
  static constexpr float kFromRight[kMaxLanes] = {0, 0, 0.125F, 0.375F, 0, 0, 0.125F, 0.375F,
                                                  0, 0, 0.125F, 0.375F, 0, 0, 0.125F, 0.375F};
  for (ptrdiff_t run = 0, bin = 0; run < count; run += kMaxLanes, bin += kMaxLanes / kBinSize) {
    SUREBAND_UNROLL_RUN
    for (int offset = 0; offset < kMaxLanes; offset += lanes()) {
      const auto repeated = [&](const float* row) SUREBAND_LAMBDA {
        return load_repeated<kBinSize>(row + bin, offset);
      };
      const int phase = lanes() < kBinSize ? offset % kBinSize : 0;
      const Vec own = repeated(bins);
      const Vec to_left = hn::Sub(repeated(bins - 1), own);
      const Vec to_right = hn::Sub(repeated(bins + 1), own);
      const Vec value = hn::MulAdd(to_left, load(kFromLeft + phase),
                                   hn::MulAdd(to_right, load(kFromRight + phase), own));
      store(combine(load(out + run + offset), value, repeated), out + run + offset);
    }
  }
}

void add_row(const EnlargeRows& rows, const float* levels, float most, int count, float* out) {
  enlarge(
      rows, count, out,
      [&](int bin, Vec value) SUREBAND_LAMBDA {
        const Vec level = hn::Max(hn::Sub(load(levels + bin), splat(2 * kLeastLevel)), zero());
        const Vec limit = hn::Mul(level, splat(most));
        return clamp(value, hn::Neg(limit), limit);
      },
      [](Vec pixels, Vec enlarged, const auto&)
          SUREBAND_LAMBDA { return hn::Add(pixels, enlarged); });
}

void draw_row(const EnlargeRows& rows, const float* inverse_tolerance, int count, float* out) {
  enlarge(
      rows, count, out, [](int, Vec value) SUREBAND_LAMBDA { return value; },
      [&](Vec pixels, Vec enlarged, const auto& repeated) SUREBAND_LAMBDA {
        const Vec step = hn::Sub(enlarged, pixels);
        const Vec share = biweight(hn::Mul(step, repeated(inverse_tolerance)));
        return hn::MulAdd(step, share, pixels);
      });
}

}  // namespace
}  // namespace sureband::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace sureband::detail {

HWY_EXPORT(add_row);
HWY_EXPORT(draw_row);

void add_enlarged(Target target, const EnlargeRows& rows, const float* levels, float most,
                  int count, float* out) {
  SUREBAND_DISPATCH(target, add_row)(rows, levels, most, count, out);
}

void draw_toward_bins(Target target, const EnlargeRows& rows, const float* inverse_tolerance,
                      int count, float* out) {
  SUREBAND_DISPATCH(target, draw_row)(rows, inverse_tolerance, count, out);
}

}  // namespace sureband::detail
#endif
