#include "src/filter/window.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "src/filter/window.cc"
#include <hwy/foreach_target.h>

#include "src/base/vector-inl.h"

HWY_BEFORE_NAMESPACE();
namespace sureband::detail::HWY_NAMESPACE {
namespace {

void fill_plain(const Window& window, const Tile& tile, int left, int right, Vec gain) {
  for (int y = -window.border(); y < tile.rows + window.border(); ++y) {
    const float* const input = tile.input[y] + tile.left;
    float* const values = window.values(y);
    float* const guide = window.guide(y);
    for (int x = left; x < right; x += lanes()) {
      store(load(input + x), values + x);
      store(hn::Mul(load(input + x), gain), guide + x);
    }
  }
}

// Walks down the columns, so that each row's horizontal sum is made once and kept in a register.
void fill_3x3(const Window& window, const Tile& tile, int left, int right, Vec gain,
              Vec end_weight) {
  const float* const* const input = tile.input - window.border();
  const int rows = tile.rows + 2 * window.border();
  const ptrdiff_t stride = window.stride();
  for (int x = left; x < right; x += lanes()) {
    const int column = tile.left + x;
    const auto across = [&](int y) SUREBAND_LAMBDA {
      const float* const middle = input[y] + column;
      return hn::MulAdd(hn::Add(load(middle - 1), load(middle + 1)), end_weight, load(middle));
    };
    float* const values = window.values(-window.border()) + x;
    float* const guide = window.guide(-window.border()) + x;
    Vec above = across(-1);
    Vec here = across(0);
    for (int y = 0; y < rows; ++y) {
      const Vec below = across(y + 1);
      store(load(input[y] + column), values + y * stride);
      store(hn::Mul(hn::MulAdd(hn::Add(above, below), end_weight, here), gain), guide + y * stride);
      above = here;
      here = below;
    }
  }
}

void fill_wide(const Window& window, const Tile& tile, int left, int right, Vec gain,
               GuideKernel kernel) {
  const int radius = kernel.radius;
  const auto mean = [&](auto at) SUREBAND_LAMBDA {
    Vec sum = hn::MulAdd(hn::Add(load(at(-radius)), load(at(radius))), splat(kernel.end_weight),
                         load(at(0)));
    for (int k = 1; k < radius; ++k) sum = hn::Add(sum, hn::Add(load(at(-k)), load(at(k))));
    return sum;
  };
  float* const sums = window.column_sums() + radius - left;
  for (int y = -window.border(); y < tile.rows + window.border(); ++y) {
    for (int x = left - radius; x < right + radius; x += lanes()) {
      store(mean([&](int k) { return tile.input[y + k] + tile.left + x; }), sums + x);
    }
    for (int x = left; x < right; x += lanes()) {
      store(load(tile.input[y] + tile.left + x), window.values(y) + x);
      store(hn::Mul(mean([&](int k) { return sums + x + k; }), gain), window.guide(y) + x);
    }
  }
}

void fill_window(const Window& window, const Tile& tile, int right, GuideKernel kernel,
                 float scale) {
  const int left = -window.border();
  const Vec gain = splat(scale * kernel.weight(0) * kernel.weight(0));
  if (kernel.radius == 0) return fill_plain(window, tile, left, right, gain);
  if (kernel.radius == 1)
    return fill_3x3(window, tile, left, right, gain, splat(kernel.end_weight));
  fill_wide(window, tile, left, right, gain, kernel);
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
