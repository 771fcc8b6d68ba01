#include "tests/support/picture.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "tests/support/scramble.h"

namespace sureband::test {
namespace {

int reflect(int index, int size) {
  while (index < 0 || index >= size) index = index < 0 ? -1 - index : 2 * size - 1 - index;
  return index;
}

}  // namespace

float Picture::around(int x, int y) const { return at(reflect(x, width), reflect(y, height)); }

double Picture::mean() const {
  return std::accumulate(samples.begin(), samples.end(), 0.0) / static_cast<double>(samples.size());
}

float Random::uniform() {
  return (static_cast<float>(pixel_test::scramble(state_ += 0x9E3779B9U) >> 9) + 0.5F) / 8388608;
}

int Random::between(int low, int high) {
  return low + static_cast<int>(uniform() * static_cast<float>(high - low + 1));
}

float Random::normal() {
  const float radius = std::sqrt(-2 * std::log(uniform()));
  return radius * std::cos(6.2831853F * uniform());
}

float Random::poisson(float mean) {
  if (mean > 40) return std::round(mean + std::sqrt(mean) * normal());
  int count = 0;
  for (float product = uniform(); product > std::exp(-mean); ++count) product *= uniform();
  return static_cast<float>(count);
}

Picture scene(int width, int height) {
  return Picture(width, height).map([=](float, int x, int y) {
    const float u = static_cast<float>(x) / static_cast<float>(width);
    const float v = static_cast<float>(y) / static_cast<float>(height);
    if (std::hypot(u - 0.3F, v - 0.4F) < 0.2F) return 200 - 30 * v;
    if (u > 0.65F && v > 0.6F)
      return 130 + 35 * std::sin(0.8F * static_cast<float>(x) + 0.3F * static_cast<float>(y));
    return u > 0.6F && u < 0.7F ? 50 : 80 + 30 * u + 20 * v;
  });
}

Picture noisy(const Picture& clean, float sigma, uint32_t seed) {
  Random random(seed);
  return clean.map([&](float value, int, int) { return value + sigma * random.normal(); });
}

Picture noisy_correlated(const Picture& clean, float sigma, uint32_t seed) {
  const Picture white = noisy(Picture(clean.width + 2, clean.height + 2), sigma / 6, seed);
  const auto across = [&](int x, int y) {
    return white.at(x, y) + 2 * white.at(x + 1, y) + white.at(x + 2, y);
  };
  return clean.map([&](float value, int x, int y) {
    return value + across(x, y) + 2 * across(x, y + 1) + across(x, y + 2);
  });
}

Picture quantised(const Picture& picture, float max_code) {
  return picture.map(
      [=](float value, int, int) { return std::clamp(std::round(value), 0.0F, max_code); });
}

double mse(const Picture& a, const Picture& b) {
  return a
      .map([&](float value, int x, int y) { return (value - b.at(x, y)) * (value - b.at(x, y)); })
      .mean();
}

double psnr(const Picture& a, const Picture& b) {
  return 10 * std::log10(255.0 * 255 / (mse(a, b) + 1e-12));
}

float largest_difference(const Picture& a, const Picture& b) {
  float largest = 0;
  for (size_t i = 0; i < a.samples.size(); ++i) {
    const float difference = std::abs(a.samples[i] - b.samples[i]);
    if (std::isnan(difference)) return difference;
    largest = std::max(largest, difference);
  }
  return largest;
}

}  // namespace sureband::test
