// What the live preset's coarse scale removes from chroma, and what it must leave.
#include <cmath>

#include "tests/live/clips.h"

namespace sureband::test {
namespace {

constexpr int kSide = 64;
constexpr float kSigma = 8;

// The Cb plane that comes out of a 4:4:4 picture with grey luma and Cr.
template <typename Function>
Picture filtered_cb(const char* format, const Function& cb_at, float noise) {
  Frame frame(format, kSide, kSide);
  const float scale = (frame.geometry().max_code + 1) / 256;
  Random random(7);
  frame.fill([&](const Site& site) {
    const float value = site.group == 1 && site.component == 0 ? cb_at(site.x, site.y) : 128;
    return std::round(scale * (value + noise * random.normal()));
  });
  Config config = live_video(frame, scale * kSigma);
  config.temporal = false;
  Frame output = Session(config).process(frame);
  return Picture(kSide, kSide).map([&](float, int x, int y) {
    return output.get({1, 0, x, y}) / scale;
  });
}

TEST_CASE("live removes broad colour noise") {
  for (const char* format : {"yuv444p", "yuv444p10le"}) {
    INFO(std::string(format));
    // The two rings alone leave more than 4% of the variance.
    const Picture output = filtered_cb(
        format, [](int, int) { return 100.0F; }, kSigma);
    CHECK(mse(output, Picture(kSide, kSide, 100)) < 0.028 * kSigma * kSigma);
  }
}

TEST_CASE("live keeps saturated edges and small coloured lights") {
  for (const int offset : {0, 1, 2, 3}) {
    CAPTURE(offset);
    const auto is_light = [&](int x, int y) {
      return (x - offset) / 3 == 4 && (y - offset) / 3 == 4;
    };
    const auto cb_at = [&](int x, int y) {
      return is_light(x, y) || x > 40 + offset || y > 40 + offset ? 220.0F : 60.0F;
    };
    const Picture output = filtered_cb("yuv444p", cb_at, 0);
    // The rings soften the samples that touch an edge. The bins reach much further than that.
    float worst = 0;
    for (int i = 0; i < kSide * kSide; ++i) {
      const int x = i % kSide;
      const int y = i / kSide;
      bool touches_edge = false;
      for (int j = 0; j < 9; ++j)
        touches_edge |= cb_at(x + j % 3 - 1, y + j / 3 - 1) != cb_at(x, y);
      if (!touches_edge) worst = std::max(worst, std::abs(output.at(x, y) - cb_at(x, y)));
    }
    CHECK(worst <= 3);
  }
}

}  // namespace
}  // namespace sureband::test
