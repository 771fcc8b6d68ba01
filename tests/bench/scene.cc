#include "tests/bench/scene.h"

#include <algorithm>
#include <cmath>
#include <random>
#include <stdexcept>

#include "src/pixel/rows.h"

namespace sureband::bench {
namespace {

// Overlapping discs with radii that follow a cube law have the edge statistics of photographs.
std::vector<float> paint_dead_leaves() {
  constexpr float kSmallest = 4;
  constexpr float kLargest = 300;
  std::vector<float> scene(size_t{kWidth} * kHeight, 128);
  std::mt19937 random(1);
  const auto uniform = [&] { return static_cast<float>(random() >> 8) / (1 << 24); };
  for (int leaf = 0; leaf < 6000; ++leaf) {
    const float radius = std::min(kSmallest / std::sqrt(1 - uniform()) * 2, kLargest);
    const float centre_x = uniform() * kWidth;
    const float centre_y = uniform() * kHeight;
    const float level = 50 + 155 * uniform();
    const float slope = 30 * (uniform() - 0.5F) / radius;
    const float ripple = leaf % 4 == 0 ? 15 * uniform() : 0;
    const float frequency = 0.2F + uniform();
    const int left = std::max(0, static_cast<int>(centre_x - radius));
    const int right = std::min(kWidth, static_cast<int>(centre_x + radius) + 1);
    const int bottom = std::min(kHeight, static_cast<int>(centre_y + radius) + 1);
    for (int y = std::max(0, static_cast<int>(centre_y - radius)); y < bottom; ++y) {
      float* row = &scene[static_cast<size_t>(y) * kWidth];
      for (int x = left; x < right; ++x) {
        const float dx = static_cast<float>(x) - centre_x;
        const float dy = static_cast<float>(y) - centre_y;
        const float cover = std::clamp((radius - std::sqrt(dx * dx + dy * dy)) / 1.5F, 0.0F, 1.0F);
        const float value = level + slope * dy + ripple * std::sin(frequency * (dx + dy / 2));
        row[x] += cover * (value - row[x]);
      }
    }
  }
  return scene;
}

// Tiled, so that every size of frame has the same amount of detail to a pixel.
float scene_at(int x, int y) {
  static const std::vector<float> scene = paint_dead_leaves();
  const int index = y % kHeight * kWidth + x % kWidth;
  return scene[static_cast<size_t>(index)];
}

// Drawing from a table keeps the largest frames quick to make.
float noise(std::minstd_rand& random) {
  static const std::vector<float> table = [] {
    std::mt19937 seeds(2);
    std::normal_distribution<float> normal(0, kSigma);
    std::vector<float> values(1 << 14);
    for (float& value : values) value = normal(seeds);
    return values;
  }();
  return table[random() >> 17];
}

float sample(Content content, int x, int y, std::minstd_rand& random) {
  if (content == Content::black) return 0;
  if (content == Content::saturated) return 255;
  if (content == Content::sparks) return x % 499 == 0 && y % 251 == 0 ? 255 : 0;
  return scene_at(x, y) + (content == Content::noisy ? noise(random) : 0);
}

Frame make_grey(Content content) {
  Config config;
  config.width = kWidth;
  config.height = kHeight;
  return {config, content};
}

}  // namespace

Frame::Frame(const Config& config, Content content) {
  detail::Geometry geometry;
  if (!query(config, needs_).ok() ||
      !detail::describe(config.format, config.width, config.height, geometry).ok()) {
    throw std::invalid_argument("a frame needs a valid config");
  }
  size_t size = 0;
  for (uint32_t plane = 0; plane < needs_.planes; ++plane) {
    size += needs_.row_bytes[plane] * needs_.rows[plane];
  }
  bytes_.resize(size);

  constexpr int kSpan = 256;
  alignas(64) float values[SUREBAND_MAX_COMPONENTS][kSpan] = {};
  const float* const rows[] = {values[0], values[1], values[2], values[3]};
  const float scale = geometry.max_code / 255;
  const detail::Target target = detail::nth_target(0);
  std::minstd_rand random(3);
  for (int g = 0; g < geometry.group_count; ++g) {
    const detail::Group& group = geometry.groups[g];
    for (int y = 0; y < geometry.height; ++y) {
      for (int first = 0; first < group.width; first += kSpan) {
        const int count = std::min(kSpan, group.width - first);
        for (int c = 0; c < group.components; ++c) {
          for (int x = 0; x < count; ++x) {
            values[c][x] = scale * sample(content, (first + x) * group.scale_x, y, random);
          }
        }
        detail::pack_row(target, geometry, rows, {g, y, first, count}, destination());
      }
    }
  }
}

const Frame& noisy_grey() {
  static const Frame frame = make_grey(Content::noisy);
  return frame;
}

double psnr(const uint8_t* rows, ptrdiff_t stride) {
  static const Frame clean = make_grey(Content::clean);
  double sum = 0;
  for (int y = 0; y < kHeight; ++y) {
    for (int x = 0; x < kWidth; ++x) {
      const int error = rows[y * stride + x] - clean.data()[y * kWidth + x];
      sum += error * error;
    }
  }
  return 10 * std::log10(255.0 * 255 * kWidth * kHeight / sum);
}

}  // namespace sureband::bench
