// What the live preset's motion search does for a camera that moves, and one that does not.
#include <cmath>

#include "tests/live/clips.h"

namespace sureband::test {
namespace {

constexpr int kWidth = kEmulated ? 288 : 512;
constexpr int kHeight = kEmulated ? 64 : 192;

// In dB, for the first component of a group, away from the edges where the scene comes into view.
double error_of(Frame output, Frame clean, int group) {
  const int scale = clean.geometry().groups[group].scale_x;
  double sum = 0;
  clean.for_each_site([&](const Site& site) {
    const bool is_inside = std::abs(site.x * scale - kWidth / 2) < kWidth * 3 / 16 &&
                           std::abs(site.y * scale - kHeight / 2) < kHeight / 4;
    if (is_inside && site.group == group && site.component == 0)
      sum += std::pow(output.get(site) - clean.get(site), 2);
  });
  return 10 * std::log10(sum);
}

struct Pan {
  const char* format;
  int across;
  int down;

  [[nodiscard]] Frame frame(int time, float grain = kPanGrain) const {
    return panned_frame(format, kWidth, kHeight, static_cast<float>(across * time), down * time,
                        time, grain);
  }
  [[nodiscard]] Config config() const {
    const Frame sample(format, kWidth, kHeight);
    return live_video(sample, kPanGrain * sample.geometry().max_code);
  }
};

TEST_CASE("live gains from its history in a pan") {
  constexpr int kLast = kEmulated ? 6 : 11;
  for (const Pan pan : {Pan{"nv12", 32, 8},
                        {"nv12", -32, -8},
                        {"gray", 1, 0},
                        {"gray16le", -7, 8},
                        {"rgb24", 5, -3}}) {
    INFO(std::string(pan.format), " ", pan.across, ", ", pan.down);
    Session video(pan.config());
    for (int time = 0; time < kLast; ++time) video.process(pan.frame(time));
    const Frame together = video.process(pan.frame(kLast));
    const Frame alone = Session(pan.config()).process(pan.frame(kLast));
    const Frame clean = pan.frame(kLast, 0);
    for (int group = 0; group < clean.geometry().group_count; ++group)
      CHECK(error_of(together, clean, group) < error_of(alone, clean, group) - 2);
  }
}

// Waves, unlike a texture on a grid, can be moved by any fraction exactly.
Frame waves(const char* format, float shift, int time, float grain) {
  Frame frame(format, kWidth, kHeight);
  auto position = static_cast<uint32_t>(time) * 10000019;
  frame.fill([&](const Site& site) {
    const float x = static_cast<float>(site.x) + shift;
    const float y = static_cast<float>(site.y) - shift / 2;
    const float noise = static_cast<float>(pixel_test::scramble(++position) % 1001) / 289 - 1.73F;
    const float sum = std::sin(0.9F * x + 0.2F * y) + std::sin(0.13F * x - 0.7F * y) +
                      std::sin(0.31F * x + 0.37F * y) + std::sin(0.08F * x - 0.05F * y);
    return frame.geometry().max_code * (0.5F + 0.08F * sum + grain * noise);
  });
  return frame;
}

// With whole pixels alone, it gains under 0.4 dB.
TEST_CASE("live follows a pan of under a pixel a frame") {
  constexpr int kLast = kEmulated ? 6 : 11;
  constexpr float kSpeed = 0.4F;
  for (const char* format : {"gray", "rgb24", "gray16le"}) {
    INFO(std::string(format));
    const Config config = Pan{format, 0, 0}.config();
    Session video(config);
    for (int time = 0; time < kLast; ++time)
      video.process(waves(format, kSpeed * static_cast<float>(time), time, kPanGrain));
    const Frame last = waves(format, kSpeed * kLast, kLast, kPanGrain);
    const Frame clean = waves(format, kSpeed * kLast, kLast, 0);
    CHECK(error_of(Session(config).process(last), clean, 0) -
              error_of(video.process(last), clean, 0) >
          0.8);
  }
}

TEST_CASE("live gives a repeated frame of a pan the last output again") {
  const Pan pan{"nv12", 6, 2};
  Session video(pan.config());
  for (int time = 0; time < 6; ++time) video.process(pan.frame(time));
  const Frame last = video.process(pan.frame(6));
  CHECK(video.process(pan.frame(6)).same_bytes(last));
}

TEST_CASE("live keeps the history beside an object that passes a fixed camera") {
  // It covers most of a row of blocks, but not their last rows.
  constexpr int kTop = kEmulated ? 32 : 64;
  const auto play = [](bool has_object) {
    const Pan still{"gray", 0, 0};
    Session video(still.config());
    Frame output = still.frame(0);
    for (int time = 0; time < 10; ++time) {
      Frame frame = still.frame(time);
      Frame object = Pan{"gray", 5, 0}.frame(time);
      frame.fill([&](const Site& site) {
        return (has_object && site.y >= kTop && site.y < kTop + 10 ? object : frame).get(site);
      });
      output = video.process(frame);
    }
    Frame clean = still.frame(0, 0);
    double sum = 0;
    for (int x = 0; x < kWidth; ++x)
      sum += std::pow(output.get({0, 0, x, kTop + 15}) - clean.get({0, 0, x, kTop + 15}), 2);
    return sum;
  };
  CHECK(play(true) < 1.1 * play(false));
}

}  // namespace
}  // namespace sureband::test
