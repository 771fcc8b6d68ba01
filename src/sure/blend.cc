#include "src/sure/blend.h"

#include "src/base/integer.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "src/sure/blend.cc"
#include <hwy/foreach_target.h>

#include "src/base/vector-inl.h"

HWY_BEFORE_NAMESPACE();
namespace sureband::detail::HWY_NAMESPACE {
namespace {

void add_uniform(const float* from, const float* residual, float weight, int count, float* out) {
  for (int x = 0; x < count; x += lanes()) {
    store(hn::MulAdd(load(residual + x), splat(weight), load(from + x)), out + x);
  }
}

void add_local(const float* from, const float* residual, const float* above, const float* below,
               float descent, float amount, int count, float* out) {
  const int cells = divide_up(count, kCellColumns);
  float starts[kMaxBlendColumns / kCellColumns];
  float slopes[kMaxBlendColumns / kCellColumns];
  const auto at = [&](int corner) HWY_ATTR {
    const Vec top = load(above + corner);
    return hn::Mul(hn::MulAdd(hn::Sub(load(below + corner), top), splat(descent), top),
                   splat(amount));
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
      add_uniform(from, row.residual[k] + left, row.weights[k] * row.amount, count, out);
    } else {
      const int corner = k * row.field.stride + left / kCellColumns;
      add_local(from, row.residual[k] + left, row.field.above + corner, row.field.below + corner,
                row.field.descent, row.amount, count, out);
    }
  }
}

void limit_row(const float* above, const float* input, const float* below, float leeway, int count,
               float* blended) {
  for (int x = 0; x < count; x += lanes()) {
    const Vec centre = load(input + x);
    Vec low = centre;
    Vec high = centre;
    // Takes in two opposite neighbours. Noise sets a pixel apart from both; an edge, from one.
    const auto take = [&](const float* one, const float* other) HWY_ATTR {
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
HWY_EXPORT(limit_row);

void blend(Target target, const BlendRow& row, int left, int count, float* out) {
  SUREBAND_DISPATCH(target, blend_row)(row, left, count, out);
}

void limit_overshoot(Target target, const float* above, const float* input, const float* below,
                     float leeway, int count, float* blended) {
  SUREBAND_DISPATCH(target, limit_row)(above, input, below, leeway, count, blended);
}

}  // namespace sureband::detail
#endif
