// Moving frames of any integer format, for the live preset's tests.
#ifndef SUREBAND_TESTS_LIVE_CLIPS_H_
#define SUREBAND_TESTS_LIVE_CLIPS_H_

#include <algorithm>
#include <cmath>
#include <cstdlib>

#include "tests/support/session.h"

namespace sureband::test {

inline std::vector<const char*> integer_formats() {
  std::vector<const char*> names;
  for (const char* name : pixel_test::kFormatNames) {
    if (pixel_test::format_named(name).bits != 32) names.push_back(name);
  }
  return names;
}

// A ramp from black to white that brightens with time, crossed by moving bars of both. The noise is
// uniform, with a deviation of `grain` of full scale.
inline Frame clip_frame(const char* format, int width, int height, int time, float grain = 0.04F,
                        const pixel_test::Placement& placement = {}) {
  Frame frame(format, width, height, placement);
  const float most = frame.geometry().max_code;
  auto position = static_cast<uint32_t>(time * 100003);
  frame.fill([&](const Site& site) {
    const int bar = (site.x + site.y / 4 + 3 * time + 5 * site.component) % 41;
    const float ramp = static_cast<float>((site.x + 2 * site.y) % 96 + 2 * time) / 96;
    const float noise = static_cast<float>(pixel_test::scramble(++position) % 1001) / 289 - 1.73F;
    return most * std::clamp((bar < 3 ? 0 : bar < 6 ? 1 : ramp * ramp) + grain * noise, 0.0F, 1.0F);
  });
  return frame;
}

inline constexpr float kPanGrain = 0.03F;

// An endless texture with detail at every scale, from 0.2 to 0.8.
inline float texture_at(int x, int y, int component) {
  float sum = 0;
  for (int octave = 1; octave <= 4; ++octave) {
    const int size = 1 << octave;
    for (int corner = 0; corner < 4; ++corner) {
      const int left = ((x >> octave) + corner % 2) * size;
      const int top = ((y >> octave) + corner / 2) * size;
      const auto node =
          static_cast<uint32_t>(left + 8191 * top + 7777777 * (octave + 4 * component));
      const int weight = (size - std::abs(x - left)) * (size - std::abs(y - top));
      sum += static_cast<float>(weight * static_cast<int>(pixel_test::scramble(node) % 256)) /
             static_cast<float>(256 * size * size);
    }
  }
  return 0.2F + 0.15F * sum;
}

// The same between the columns, where it is a straight line.
inline float texture_between(float x, int y, int component) {
  const auto left = static_cast<int>(std::floor(x));
  const float beyond = x - static_cast<float>(left);
  const float value = texture_at(left, y, component);
  return beyond == 0 ? value : value + beyond * (texture_at(left + 1, y, component) - value);
}

// That texture from a given corner, under uniform noise that differs with `time`.
inline Frame panned_frame(const char* format, int width, int height, float left, int top, int time,
                          float grain = kPanGrain) {
  Frame frame(format, width, height);
  const detail::Geometry geometry = frame.geometry();
  auto position = static_cast<uint32_t>(time) * 10000019;
  frame.fill([&](const Site& site) {
    const detail::Group& group = geometry.groups[site.group];
    const float noise = static_cast<float>(pixel_test::scramble(++position) % 1001) / 289 - 1.73F;
    return geometry.max_code *
           (grain * noise + texture_between(left + static_cast<float>(site.x * group.scale_x),
                                            top + site.y * group.scale_y,
                                            site.group + site.component));
  });
  return frame;
}

inline Config live_video(const Frame& frame, float sigma = -1) {
  Config config = grey(Preset::live, sigma, frame.geometry().width, frame.geometry().height);
  config.format = frame.geometry().format;
  config.temporal = true;
  return config;
}

}  // namespace sureband::test

#endif  // SUREBAND_TESTS_LIVE_CLIPS_H_
