// Moving frames of any integer format, for the live preset's tests.
#ifndef SUREBAND_TESTS_LIVE_CLIPS_H_
#define SUREBAND_TESTS_LIVE_CLIPS_H_

#include <algorithm>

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

inline Config live_video(const Frame& frame, float sigma = -1) {
  Config config = grey(Preset::live, sigma, frame.geometry().width, frame.geometry().height);
  config.format = frame.geometry().format;
  config.temporal = true;
  return config;
}

}  // namespace sureband::test

#endif  // SUREBAND_TESTS_LIVE_CLIPS_H_
