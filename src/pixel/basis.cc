#include "src/pixel/basis.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "src/pixel/basis.cc"
#include <hwy/foreach_target.h>

#include "src/base/vector-inl.h"

HWY_BEFORE_NAMESPACE();
namespace sureband::detail::HWY_NAMESPACE {
namespace {

constexpr float kRootThird = 0.57735027F;
constexpr float kRootHalf = 0.70710678F;
constexpr float kRootSixth = 0.40824829F;

void rgb_to_opponent(RgbLuma luma, float* const* rows, int count) {
  const Vec green_weight = splat(luma == RgbLuma::mean ? 1 : 2);
  const Vec scale = splat(luma == RgbLuma::mean ? kRootThird : kRootSixth);
  for (int x = 0; x < count; x += lanes()) {
    const Vec red = load(rows[0] + x);
    const Vec green = load(rows[1] + x);
    const Vec blue = load(rows[2] + x);
    const Vec magenta = hn::Add(red, blue);
    store(hn::Mul(hn::MulAdd(green, green_weight, magenta), scale), rows[0] + x);
    store(hn::Mul(hn::Sub(red, blue), splat(kRootHalf)), rows[1] + x);
    store(hn::Mul(hn::NegMulAdd(green, splat(2), magenta), splat(kRootSixth)), rows[2] + x);
  }
}

void opponent_to_rgb(RgbLuma luma, float* const* rows, int count) {
  const Vec scale = splat(luma == RgbLuma::mean ? kRootThird : 1.5F * kRootSixth);
  const Vec tint_in_grey = splat(luma == RgbLuma::mean ? 0 : 0.5F);
  for (int x = 0; x < count; x += lanes()) {
    const Vec warmth = hn::Mul(load(rows[1] + x), splat(kRootHalf));
    const Vec tint = hn::Mul(load(rows[2] + x), splat(kRootSixth));
    const Vec grey = hn::MulAdd(tint, tint_in_grey, hn::Mul(load(rows[0] + x), scale));
    store(hn::Add(hn::Add(grey, tint), warmth), rows[0] + x);
    store(hn::NegMulAdd(tint, splat(2), grey), rows[1] + x);
    store(hn::Sub(hn::Add(grey, tint), warmth), rows[2] + x);
  }
}

// To the sum, red less blue, one green less the other, and red and blue less the greens.
void mix_bayer(float* const* rows, int count) {
  for (int x = 0; x < count; x += lanes()) {
    const Vec a = load(rows[0] + x);
    const Vec b = load(rows[1] + x);
    const Vec c = load(rows[2] + x);
    const Vec d = load(rows[3] + x);
    const Vec outer = hn::Mul(hn::Add(a, d), splat(0.5F));
    const Vec inner = hn::Mul(hn::Add(b, c), splat(0.5F));
    store(hn::Add(outer, inner), rows[0] + x);
    store(hn::Mul(hn::Sub(a, d), splat(kRootHalf)), rows[1] + x);
    store(hn::Mul(hn::Sub(b, c), splat(kRootHalf)), rows[2] + x);
    store(hn::Sub(outer, inner), rows[3] + x);
  }
}

void unmix_bayer(float* const* rows, int count) {
  for (int x = 0; x < count; x += lanes()) {
    const Vec sum = load(rows[0] + x);
    const Vec warmth = hn::Mul(load(rows[1] + x), splat(kRootHalf));
    const Vec imbalance = hn::Mul(load(rows[2] + x), splat(kRootHalf));
    const Vec tint = load(rows[3] + x);
    const Vec magenta = hn::Mul(hn::Add(sum, tint), splat(0.5F));
    const Vec green = hn::Mul(hn::Sub(sum, tint), splat(0.5F));
    store(hn::Add(magenta, warmth), rows[0] + x);
    store(hn::Add(green, imbalance), rows[1] + x);
    store(hn::Sub(green, imbalance), rows[2] + x);
    store(hn::Sub(magenta, warmth), rows[3] + x);
  }
}

}  // namespace
}  // namespace sureband::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace sureband::detail {

HWY_EXPORT(rgb_to_opponent);
HWY_EXPORT(opponent_to_rgb);
HWY_EXPORT(mix_bayer);
HWY_EXPORT(unmix_bayer);

void to_basis(Target target, Family family, RgbLuma luma, float* const* rows, int count) {
  if (family == Family::rgb) SUREBAND_DISPATCH(target, rgb_to_opponent)(luma, rows, count);
  if (family == Family::bayer) SUREBAND_DISPATCH(target, mix_bayer)(rows, count);
}

void from_basis(Target target, Family family, RgbLuma luma, float* const* rows, int count) {
  if (family == Family::rgb) SUREBAND_DISPATCH(target, opponent_to_rgb)(luma, rows, count);
  if (family == Family::bayer) SUREBAND_DISPATCH(target, unmix_bayer)(rows, count);
}

}  // namespace sureband::detail
#endif
