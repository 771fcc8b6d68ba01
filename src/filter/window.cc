#include "src/filter/window.h"

#include "src/base/features.h"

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
// Several vectors share each row's addressing.
template <bool kValues, int kVectors>
HWY_INLINE void fill_columns(const Window& window, const Tile& tile, int x, Vec gain,
                             Vec end_weight) {
  const float* const* const input = tile.input - window.border();
  const int rows = tile.rows + 2 * window.border();
  const ptrdiff_t stride = window.stride();
  const int column = tile.left + x;
  float* const values = window.values(-window.border()) + x;
  float* const guide = window.guide(-window.border()) + x;
  const auto across = [&](const float* middle) SUREBAND_LAMBDA {
    return hn::MulAdd(hn::Add(load(middle - 1), load(middle + 1)), end_weight, load(middle));
  };
  Vectors<kVectors> above;
  Vectors<kVectors> here;
  const float* row = input[0] + column;
  SUREBAND_UNROLL
  for (int i = 0; i < kVectors; ++i) {
    here.set(i, across(row + i * lanes()));
    above.set(i, across(input[-1] + column + i * lanes()));
  }
  for (int y = 0; y < rows; ++y) {
    const float* const next = input[y + 1] + column;
    SUREBAND_UNROLL
    for (int i = 0; i < kVectors; ++i) {
      const int at = i * lanes();
      const Vec below = across(next + at);
      if constexpr (kValues) store(load(row + at), values + y * stride + at);
      store(hn::Mul(hn::MulAdd(hn::Add(above[i], below), end_weight, here[i]), gain),
            guide + y * stride + at);
      above.set(i, here[i]);
      here.set(i, below);
    }
    row = next;
  }
}

template <bool kValues>
void fill_3x3(const Window& window, const Tile& tile, int left, int right, Vec gain,
              Vec end_weight) {
  int x = left;
  for (; x + 3 * lanes() < right; x += 4 * lanes())
    fill_columns<kValues, 4>(window, tile, x, gain, end_weight);
  for (; x < right; x += lanes()) fill_columns<kValues, 1>(window, tile, x, gain, end_weight);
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
  if (window.planes() == Window::Planes::guide_alone || !kWithPaper)
    return fill_3x3<false>(window, tile, left, right, gain, splat(kernel.end_weight));
  if (kernel.radius == 0) return fill_plain(window, tile, left, right, gain);
  if (kernel.radius == 1)
    return fill_3x3<true>(window, tile, left, right, gain, splat(kernel.end_weight));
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
  for (int k = -radius; k <= radius; ++k) gain += weight(k) * response(noise, k);
  return gain;
}

float GuideKernel::response(const NoiseProfile& noise, int offset) const {
  float sum = 0;
  for (int k = -radius; k <= radius; ++k) sum += weight(k) * noise.correlation_at(offset + k);
  return sum;
}

void Window::fill(Target target, const Tile& tile, int right, GuideKernel kernel,
                  float guide_scale) const {
  SUREBAND_DISPATCH(target, fill_window)(*this, tile, right, kernel, guide_scale);
}

}  // namespace sureband::detail
#endif
