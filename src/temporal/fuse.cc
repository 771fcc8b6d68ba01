#include "src/temporal/fuse.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "src/temporal/fuse.cc"
#include <hwy/foreach_target.h>

#include "src/filter/phases-inl.h"

HWY_BEFORE_NAMESPACE();
namespace sureband::detail::HWY_NAMESPACE {
namespace {

void spread(const float* bins, int count, float* columns) {
  static_assert(kBinSize == 4);
  for (int x = 0; x < count; x += lanes()) {
    const Vec own = load(bins + x);
    const Vec to_left = hn::Sub(load(bins + x - 1), own);
    const Vec to_right = hn::Sub(load(bins + x + 1), own);
    Vectors<kBinSize> phases;
    phases.set(0, hn::MulAdd(to_left, splat(0.375F), own));
    phases.set(1, hn::MulAdd(to_left, splat(0.125F), own));
    phases.set(2, hn::MulAdd(to_right, splat(0.125F), own));
    phases.set(3, hn::MulAdd(to_right, splat(0.375F), own));
    store_phases(phases, columns + x * kBinSize);
  }
}

template <int kRows>
HWY_INLINE void fuse_some(GainRow above, GainRow below, FuseRows rows, int first, int left,
                          int count) {
  for (int x = 0; x < count; x += lanes()) {
    const Vec keep = load(above.keep + x);
    const Vec restore = load(above.restore + x);
    const Vec keep_change = hn::Sub(load(below.keep + x), keep);
    const Vec restore_change = hn::Sub(load(below.restore + x), restore);
    SUREBAND_UNROLL
    for (int i = 0; i < kRows; ++i) {
      const int y = first + i;
      const Vec down = splat((static_cast<float>(y) + 0.5F) / kBinSize);
      const Vec start =
          hn::Add(load(rows.fresh[y] + left + x), hn::MulAdd(restore_change, down, restore));
      const Vec fused = hn::NegMulAdd(hn::MulAdd(keep_change, down, keep),
                                      load(rows.history[y] + left + x), start);
      store(fused, rows.history[y] + left + x);
      store(fused, rows.fused[y] + left + x);
    }
  }
}

void fuse(const GainRow& above, const GainRow& below, const FuseRows& rows, int left, int count) {
  if (rows.fresh[0] != nullptr && rows.fresh[kBinSize - 1] != nullptr)
    return fuse_some<kBinSize>(above, below, rows, 0, left, count);
  for (int y = 0; y < kBinSize; ++y) {
    if (rows.fresh[y] != nullptr) fuse_some<1>(above, below, rows, y, left, count);
  }
}

}  // namespace
}  // namespace sureband::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace sureband::detail {

HWY_EXPORT(spread);
HWY_EXPORT(fuse);

void spread_gains(Target target, const GainRow& bins, int first, int count,
                  const GainRow& columns) {
  SUREBAND_DISPATCH(target, spread)(bins.keep + first, count, columns.keep);
  SUREBAND_DISPATCH(target, spread)(bins.restore + first, count, columns.restore);
}

void fuse_rows(Target target, const GainRow& above, const GainRow& below, const FuseRows& rows,
               int left, int count) {
  SUREBAND_DISPATCH(target, fuse)(above, below, rows, left, count);
}

}  // namespace sureband::detail
#endif
