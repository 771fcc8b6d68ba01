// What the live preset does to pictures and video.
#include <cmath>

#include "tests/live/clips.h"

namespace sureband::test {
namespace {

constexpr int kWidth = kEmulated ? 96 : 192;
constexpr int kHeight = kEmulated ? 64 : 128;

Config live(float sigma, bool temporal = true, uint32_t bits = 8) {
  Config config = grey(Preset::live, sigma, kWidth, kHeight);
  config.format.bits = bits;
  config.temporal = temporal;
  return config;
}

Picture filmed(const Picture& clean, float sigma, int time) {
  return quantised(noisy(clean, sigma, static_cast<uint32_t>(time + 1)), 255);
}

// The last of some frames of a scene that does not move.
Picture settle(Session& session, const Picture& clean, float sigma, int frames = 16) {
  for (int time = 1; time < frames; ++time) session.process(filmed(clean, sigma, time));
  return session.process(filmed(clean, sigma, frames));
}

TEST_CASE("live gains on a still, and more on a still scene, at any level of noise") {
  const Picture clean = scene(kWidth, kHeight);
  for (const float sigma : {2.0F, 10.0F, 25.0F}) {
    CAPTURE(sigma);
    const Picture input = filmed(clean, sigma, 0);
    const double alone = psnr(Session(live(sigma, false)).process(input), clean);
    CHECK(alone > psnr(input, clean) + (sigma < 5 ? 3.5 : 5));
    Session video(live(sigma));
    const Picture settled = settle(video, clean, sigma);
    CHECK(psnr(settled, clean) > alone + (sigma < 5 ? 2 : 3.5));
    CHECK(std::abs(settled.mean() - clean.mean()) < (sigma < 20 ? 0.15 : 0.4));
  }
}

TEST_CASE("live follows a cut, a change of exposure and a faint moving object") {
  const Picture clean = scene(kWidth, kHeight);
  Session video(live(10));
  settle(video, clean, 10);
  const Picture brighter = clean.map([](float value, int, int) { return value + 5; });
  CHECK(std::abs(video.process(filmed(brighter, 10, 20)).mean() - brighter.mean()) < 1);

  const Picture other =
      clean.map([&](float, int x, int y) { return clean.at(kWidth - 1 - x, kHeight - 1 - y); });
  const Picture after_cut = filmed(other, 10, 21);
  CHECK(psnr(video.process(after_cut), other) >
        psnr(Session(live(10, false)).process(after_cut), other) - 0.3);

  const Picture wall(kWidth, kHeight, 100);
  settle(video, wall, 10);
  const auto covers = [](int place, int x, int y) { return x / 12 == place && y / 16 == 1; };
  Picture output = wall;
  for (int place = 1; place <= 4; ++place) {
    output = video.process(filmed(wall.map([&](float value, int x, int y) {
      return covers(place, x, y) ? value + 20 : value;
    }),
                                  10, 30 + place));
  }
  const auto contrast = [&](int place) {
    const Picture part = output.map(
        [&](float value, int x, int y) { return covers(place, x, y) ? value - 100 : 0; });
    return part.mean() * kWidth * kHeight / (12 * 16 * 20);
  };
  CHECK(contrast(4) > 0.75);
  CHECK(contrast(3) < 0.15);
}

TEST_CASE("live does not mistake a repeated frame for fresh noise") {
  const Picture clean = scene(kWidth, kHeight);
  const Picture frozen = filmed(clean, 10, 0);
  const double alone = psnr(Session(live(10, false)).process(frozen), clean);
  Session looped(live(10));
  for (int time = 0; time < 6; ++time) CHECK(psnr(looped.process(frozen), clean) == alone);
  Session paused(live(10));
  settle(paused, clean, 10);
  for (int time = 0; time < 12; ++time) CHECK(psnr(paused.process(frozen), clean) > alone - 0.4);
}

TEST_CASE("live follows a sensor's noise from the shadows to the highlights") {
  constexpr float kBlack = 256;
  const auto level_at = [](int x) {
    const int band = x / (kWidth / 4);
    return 20 * std::pow(150.0F, static_cast<float>(band) / 3);
  };
  const Picture clean = Picture(kWidth, kHeight).map([&](float, int x, int y) {
    return kBlack + level_at(x) + (y / 8 % 2 == 0 ? 0 : 3 * std::sqrt(level_at(x) + 4));
  });
  Random random(5);
  const Picture input = clean.map([&](float value, int, int) {
    return std::round(value + random.normal() * std::sqrt(value - kBlack + 4));
  });
  Config config = live(0, false, 16);
  config.noise = {NoiseKind::sensor_given, 0, 16, 4 * 256, 16 * kBlack};
  const Picture output =
      Session(config).process(input.map([](float value, int, int) { return 16 * value; }));
  for (int band = 0; band < 4; ++band) {
    CAPTURE(band);
    const auto error = [&](const Picture& picture, float scale) {
      const auto inside = [&](int x) {
        return (x - 3) / (kWidth / 4) == band && (x + 3) / (kWidth / 4) == band;
      };
      return picture
          .map([&](float value, int x, int y) {
            return inside(x) ? std::pow(value / scale - clean.at(x, y), 2) : 0;
          })
          .mean();
    };
    CHECK(error(output, 16) < 0.35 * error(input, 1));
  }
}

TEST_CASE("live estimates white and coloured noise, and follows a change of gain") {
  const Picture clean = scene(kWidth, kHeight);
  const Picture coloured = quantised(noisy_correlated(clean, 10), 255);
  CHECK(psnr(Session(live(-1)).process(coloured), clean) > psnr(coloured, clean) + 1.5);

  Session blind(live(-1));
  Session told(live(5));
  const double settled = psnr(settle(told, clean, 5), clean);
  CHECK(psnr(settle(blind, clean, 5), clean) > settled - 0.7);
  for (const float sigma : {15.0F, 4.0F, 5.5F}) {
    settle(blind, clean, sigma, 2);
    CHECK(blind.luma().sigma == doctest::Approx(sigma).epsilon(0.15));
    settle(blind, clean, sigma, 9);
  }
}

TEST_CASE("live reports its error and its weights") {
  const Picture clean = scene(kWidth, kHeight);
  for (const uint32_t bits : {8U, 10U}) {
    Session session(live(10, true, bits));
    const double error = mse(session.process(filmed(clean, 10, 0)), clean);
    CHECK(std::abs(session.luma().sure_mse - error) < 0.2 * 10 * 10);
    CHECK(session.luma().weights[2] == 0);
    CHECK(session.denoiser.report().applied_sigma[0] == doctest::Approx(10).epsilon(0.03));
    settle(session, clean, 10);
    const ComponentReport report = session.luma();
    REQUIRE(report.weight_count == 3);
    CHECK(report.weights[0] > 0.5);
    CHECK(report.weights[1] > 0);
    CHECK(report.weights[2] > report.weights[1]);
  }
}

TEST_CASE("live leaves more grain at a lower strength") {
  const Picture wall(kWidth, kHeight, 100);
  double before = 100;
  for (const float strength : {0.25F, 0.5F, 1.0F, 2.0F}) {
    Config config = live(10);
    config.strength.luma = strength;
    Session session(config);
    const double error = mse(settle(session, wall, 10, 6), wall);
    CHECK(error < 0.9 * before);
    before = error;
  }
}

TEST_CASE("live cleans every component of every layout") {
  for (const char* format : integer_formats()) {
    if (kEmulated && std::string(format) != "rgb24") continue;
    INFO(std::string(format));
    Frame frame(format, 48, 32);
    const float most = frame.geometry().max_code;
    const auto clean = [&](const Site& site) {
      return std::floor(most * (0.3F + 0.1F * static_cast<float>(site.component + site.group)));
    };
    Random random(1);
    frame.fill(
        [&](const Site& site) { return std::round(clean(site) + 0.03F * most * random.normal()); });
    Frame output = Session(live_video(frame, 0.03F * most)).process(frame);
    float before[2][4] = {};
    float after[2][4] = {};
    frame.for_each_site([&](const Site& site) {
      before[site.group][site.component] += std::abs(frame.get(site) - clean(site));
      after[site.group][site.component] += std::abs(output.get(site) - clean(site));
    });
    for (int i = 0; i < 8; ++i) {
      const bool alpha = i == 3 && frame.geometry().family == detail::Family::rgb;
      CHECK(after[i / 4][i % 4] <= (alpha ? 1 : 0.45F) * before[i / 4][i % 4]);
    }
  }
}

}  // namespace
}  // namespace sureband::test
