#include "src/filter/enlarge.h"

#include "src/base/integer.h"
#include "src/noise/levels.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "src/filter/enlarge.cc"
#include <hwy/foreach_target.h>

#include "src/base/bins-inl.h"

HWY_BEFORE_NAMESPACE();
namespace sureband::detail::HWY_NAMESPACE {
namespace {

void enlarge_row(const EnlargeRows& rows, int count, float* out) {
  float storage[kEnlargePiece / kBinSize + 2 * kMaxLanes] = {};
  float* const bins = storage + 1;
  for (int bin = -1; bin <= divide_up(count, kBinSize) + lanes(); bin += lanes()) {
    const Vec near = load(rows.near + bin);
    const Vec value = hn::MulAdd(hn::Sub(load(rows.far + bin), near), splat(rows.far_share), near);
    const Vec level = hn::Max(hn::Sub(load(rows.levels + bin), splat(2 * kLeastLevel)), zero());
    const Vec most = hn::Mul(level, splat(rows.most));
    store(clamp(value, hn::Neg(most), most), bins + bin);
  }
  static constexpr float kFromLeft[kMaxLanes] = {0.375F, 0.125F, 0, 0, 0.375F, 0.125F, 0, 0,
                                                 0.375F, 0.125F, 0, 0, 0.375F, 0.125F, 0, 0};
  static constexpr float kFromRight[kMaxLanes] = {0, 0, 0.125F, 0.375F, 0, 0, 0.125F, 0.375F,
                                                  0, 0, 0.125F, 0.375F, 0, 0, 0.125F, 0.375F};
  for (int x = 0; x < count; x += lanes()) {
    const int phase = lanes() < kBinSize ? x % kBinSize : 0;
    const Vec own = load_repeated<kBinSize>(bins, x);
    const Vec to_left = hn::Sub(load_repeated<kBinSize>(bins - 1, x), own);
    const Vec to_right = hn::Sub(load_repeated<kBinSize>(bins + 1, x), own);
    const Vec value = hn::MulAdd(to_left, load(kFromLeft + phase),
                                 hn::MulAdd(to_right, load(kFromRight + phase), own));
    store(hn::Add(load(out + x), value), out + x);
  }
}

}  // namespace
}  // namespace sureband::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace sureband::detail {

HWY_EXPORT(enlarge_row);

void add_enlarged(Target target, const EnlargeRows& rows, int count, float* out) {
  SUREBAND_DISPATCH(target, enlarge_row)(rows, count, out);
}

}  // namespace sureband::detail
#endif
