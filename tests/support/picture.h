// Generated grey pictures, noise, and measures of error.
#ifndef SUREBAND_TESTS_SUPPORT_PICTURE_H_
#define SUREBAND_TESTS_SUPPORT_PICTURE_H_

#include <cstddef>
#include <cstdint>
#include <vector>

namespace sureband::test {

struct Picture {
  Picture(int columns, int rows, float value = 0)
      : width(columns),
        height(rows),
        samples(static_cast<size_t>(columns) * static_cast<size_t>(rows), value) {}

  float& at(int x, int y) { return samples[index(x, y)]; }
  [[nodiscard]] float at(int x, int y) const { return samples[index(x, y)]; }
  // Mirrored beyond the edges.
  [[nodiscard]] float around(int x, int y) const;
  [[nodiscard]] double mean() const;

  template <typename Function>
  [[nodiscard]] Picture map(const Function& function) const {
    Picture mapped(width, height);
    for (int y = 0; y < height; ++y) {
      for (int x = 0; x < width; ++x)
        mapped.at(x, y) = static_cast<float>(function(at(x, y), x, y));
    }
    return mapped;
  }

  int width;
  int height;
  std::vector<float> samples;

 private:
  [[nodiscard]] size_t index(int x, int y) const {
    return static_cast<size_t>(y) * static_cast<size_t>(width) + static_cast<size_t>(x);
  }
};

// The same sequence on every platform, unlike the standard distributions.
class Random {
 public:
  explicit Random(uint32_t seed) : state_(seed * 7919U) {}
  int between(int low, int high);
  float uniform();
  float normal();
  float poisson(float mean);

 private:
  uint32_t state_;
};

// Gradients, a disc, a bar and a patch of waves, from about 50 to 200.
Picture scene(int width, int height);
Picture noisy(const Picture& clean, float sigma, uint32_t seed = 1);
// Noise of that sigma whose neighbours correlate at 2/3.
Picture noisy_correlated(const Picture& clean, float sigma, uint32_t seed = 1);
// Rounded and clipped.
Picture quantised(const Picture& picture, float max_code);

double mse(const Picture& a, const Picture& b);
double psnr(const Picture& a, const Picture& b);
// NaN if any sample is.
float largest_difference(const Picture& a, const Picture& b);

}  // namespace sureband::test

#endif  // SUREBAND_TESTS_SUPPORT_PICTURE_H_
