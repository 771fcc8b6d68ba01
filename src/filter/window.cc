#include "src/filter/window.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "src/filter/window.cc"
#include <hwy/foreach_target.h>

#include "src/base/vector-inl.h"

HWY_BEFORE_NAMESPACE();
namespace sureband::detail::HWY_NAMESPACE {
namespace {

// kRadius is the guide's radius where that is fixed, so that the common cases unroll, or -1.
template <int kRadius>
void fill_rows(const Window& window, const Tile& tile, int right, GuideKernel kernel, float scale) {
  const int radius = kRadius < 0 ? kernel.radius : kRadius;
  const int left = -round_up(window.border(), lanes());
  const Vec end_weight = splat(kernel.end_weight);
  const Vec gain = splat(scale * kernel.weight(0) * kernel.weight(0));
  float* const sums = window.column_sums();
  for (int y = -window.border(); y < tile.rows + window.border(); ++y) {
    const float* const centre = tile.input[y] + tile.left;
    float* const values = window.values(y);
    float* const guide = window.guide(y);
    for (int x = left; x < right; x += lanes()) {
      const Vec value = load(centre + x);
      store(value, values + x);
      if constexpr (kRadius == 0) store(hn::Mul(value, gain), guide + x);
    }
    if constexpr (kRadius == 0) continue;
    const float* const top = tile.input[y - radius] + tile.left;
    const float* const bottom = tile.input[y + radius] + tile.left;
    for (int x = left - radius; x < right + radius; x += lanes()) {
      Vec sum = hn::MulAdd(hn::Add(load(top + x), load(bottom + x)), end_weight, load(centre + x));
      for (int k = 1; k < radius; ++k) {
        sum = hn::Add(sum, hn::Add(load(tile.input[y - k] + tile.left + x),
                                   load(tile.input[y + k] + tile.left + x)));
      }
      store(sum, sums + (x - left + radius));
    }
    for (int x = left; x < right; x += lanes()) {
      const float* const middle = sums + (x - left + radius);
      Vec sum = hn::MulAdd(hn::Add(load(middle - radius), load(middle + radius)), end_weight,
                           load(middle));
      for (int k = 1; k < radius; ++k)
        sum = hn::Add(sum, hn::Add(load(middle - k), load(middle + k)));
      store(hn::Mul(sum, gain), guide + x);
    }
  }
}

void fill_window(const Window& window, const Tile& tile, int right, GuideKernel kernel,
                 float scale) {
  if (kernel.radius == 0) return fill_rows<0>(window, tile, right, kernel, scale);
  if (kernel.radius == 1) return fill_rows<1>(window, tile, right, kernel, scale);
  fill_rows<-1>(window, tile, right, kernel, scale);
}

}  // namespace
}  // namespace sureband::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace sureband::detail {

HWY_EXPORT(fill_window);

float GuideKernel::noise_gain(const NoiseProfile& noise) const {
  // The variance's gain along one axis is the standard deviation's along both.
  float gain = 0;
  for (int a = -radius; a <= radius; ++a) {
    for (int b = -radius; b <= radius; ++b)
      gain += weight(a) * weight(b) * noise.correlation_at(a - b);
  }
  return gain;
}

void Window::fill(Target target, const Tile& tile, int right, GuideKernel kernel,
                  float guide_scale) const {
  SUREBAND_DISPATCH(target, fill_window)(*this, tile, right, kernel, guide_scale);
}

}  // namespace sureband::detail
#endif
