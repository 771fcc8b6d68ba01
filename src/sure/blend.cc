#include "src/sure/blend.h"

#include <algorithm>

#include "src/base/integer.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "src/sure/blend.cc"
#include <hwy/foreach_target.h>

#include "src/base/vector-inl.h"

HWY_BEFORE_NAMESPACE();
namespace sureband::detail::HWY_NAMESPACE {
namespace {

constexpr int kPieceColumns = kMaxLanes * kCellColumns;

void add_uniform(const float* from, const float* residual, float weight, int count, float* out) {
  for (int x = 0; x < count; x += lanes()) {
    store(hn::MulAdd(load(residual + x), splat(weight), load(from + x)), out + x);
  }
}

// At most one piece.
void add_local(const float* from, const float* residual, const float* above, const float* below,
               float descent, int count, float* out) {
  const int cells = divide_up(count, kCellColumns);
  float starts[kMaxLanes];
  float slopes[kMaxLanes];
  const auto at = [&](int corner) SUREBAND_LAMBDA {
    const Vec top = load(above + corner);
    return hn::MulAdd(hn::Sub(load(below + corner), top), splat(descent), top);
  };
  for (int cell = 0; cell < cells; cell += lanes()) {
    store(at(cell), starts + cell);
    store(hn::Sub(at(cell + 1), at(cell)), slopes + cell);
  }
  for (int offset = 0; offset < kCellColumns; offset += lanes()) {
    const Vec along =
        hn::Mul(hn::Iota(Tag(), static_cast<float>(offset) + 0.5F), splat(1.0F / kCellColumns));
    for (int cell = 0; cell < cells; ++cell) {
      const int x = cell * kCellColumns + offset;
      const Vec weight = hn::MulAdd(along, splat(slopes[cell]), splat(starts[cell]));
      store(hn::MulAdd(load(residual + x), weight, load(from + x)), out + x);
    }
  }
}

void blend_row(const BlendRow& row, int left, int count, float* out) {
  const float* from = row.input + left;
  for (int k = 0; k < row.candidates; ++k, from = out) {
    if (row.weights != nullptr) {
      add_uniform(from, row.residual[k] + left, row.weights[k], count, out);
    } else {
      const int corner = k * row.field.stride + left / kCellColumns;
      for (int x = 0; x < count; x += kPieceColumns) {
        const int at = corner + x / kCellColumns;
        add_local(from + x, row.residual[k] + left + x, row.field.above + at, row.field.below + at,
                  row.field.descent, std::min(kPieceColumns, count - x), out + x);
      }
    }
  }
}

void mix_row(const float* input, float amount, int count, float* filtered) {
  for (int x = 0; x < count; x += lanes()) {
    const Vec original = load(input + x);
    store(hn::MulAdd(hn::Sub(load(filtered + x), original), splat(amount), original), filtered + x);
  }
}

void limit_row(const float* above, const float* input, const float* below, float leeway, int count,
               float* blended) {
  for (int x = 0; x < count; x += lanes()) {
    const Vec centre = load(input + x);
    Vec low = centre;
    Vec high = centre;
    // Takes in two opposite neighbours. Noise sets a pixel apart from both; an edge, from one.
    const auto take = [&](const float* one, const float* other) SUREBAND_LAMBDA {
      const Vec a = load(one + x);
      const Vec b = load(other + x);
      low = hn::Min(low, hn::Min(a, b));
      high = hn::Max(high, hn::Max(a, b));
      return hn::Min(hn::AbsDiff(a, centre), hn::AbsDiff(b, centre));
    };
    const Vec across = take(input - 1, input + 1);
    const Vec grain = hn::Add(across, take(above, below));
    take(above - 1, below + 1);
    take(above + 1, below - 1);
    const Vec margin = hn::MulAdd(grain, splat(8), splat(leeway));
    store(clamp(load(blended + x), hn::Sub(low, margin), hn::Add(high, margin)), blended + x);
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

void blend(Target target, const BlendRow& row, int left, int count, float* out) {
  SUREBAND_DISPATCH(target, blend_row)(row, left, count, out);
}

void keep_grain(Target target, const float* input, float amount, int count, float* filtered) {
  SUREBAND_DISPATCH(target, mix_row)(input, amount, count, filtered);
}

void limit_overshoot(Target target, const float* above, const float* input, const float* below,
                     float leeway, int count, float* blended) {
  SUREBAND_DISPATCH(target, limit_row)(above, input, below, leeway, count, blended);
}

}  // namespace sureband::detail
#endif
