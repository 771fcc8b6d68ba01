// The temporal strength limits how much earlier frames weigh.
#include <cmath>

#include "tests/temporal/film.h"

namespace sureband::test {
namespace {

std::vector<Config> configs(float sigma) {
  std::vector<Preset> presets = temporal_presets();
  presets.push_back(Preset::live);
  std::vector<Config> all;
  for (const Preset preset : presets) {
    all.push_back(with_history(grey(preset, sigma, kFilmWidth, kFilmHeight)));
    all.back().format.bits = 8;
  }
  return all;
}

Picture shot(const Picture& clean, uint32_t frame) {
  return quantised(noisy(clean, kFilmSigma, frame), 255);
}

TEST_CASE("temporal strength: the gain rises with it, from that of no history") {
  const Picture clean = still_scene();
  for (Config config : configs(kFilmSigma)) {
    INFO(label(config));
    const auto quality = [&](bool history, float strength) {
      config.temporal = history;
      config.strength.temporal = strength;
      Session session(config);
      for (uint32_t frame = 1; frame < 8; ++frame) session.process(shot(clean, frame));
      return psnr(session.process(shot(clean, 8)), clean);
    };
    const double none = quality(true, 0);
    const double half = quality(true, 0.5F);
    CHECK(std::abs(none - quality(false, 1)) < 0.1);
    CHECK(half > none + 1);
    CHECK(quality(true, 1) > half + 0.5);
  }
}

TEST_CASE("temporal strength: at 0 a faint flash keeps its height, and averaging then resumes") {
  const Picture dark(kFilmWidth, kFilmHeight, 100);
  const auto is_lit = [](int x, int y) { return x % 16 < 3 && y % 16 < 3; };
  const Picture flash =
      dark.map([&](float value, int x, int y) { return value + (is_lit(x, y) ? 15.0F : 0.0F); });
  const auto height = [&](const Picture& picture) {
    return picture.map([&](float value, int x, int y) { return is_lit(x, y) ? value - 100 : 0; })
        .mean();
  };
  for (Config config : configs(kFilmSigma)) {
    INFO(label(config));
    Session session(config);
    config.temporal = false;
    Session alone(config);
    for (uint32_t frame = 1; frame < 6; ++frame) session.process(shot(dark, frame));
    alone.process(shot(dark, 5));
    REQUIRE(session.denoiser.set_strength({1, 1, 0}).ok());
    CHECK(height(session.process(shot(flash, 6))) > 0.9 * height(alone.process(shot(flash, 6))));
    CHECK(height(session.process(shot(dark, 7))) < 0.15 * height(flash));

    const double unaveraged = psnr(session.process(shot(dark, 8)), dark);
    REQUIRE(session.denoiser.set_strength({}).ok());
    for (uint32_t frame = 9; frame < 14; ++frame) session.process(shot(dark, frame));
    CHECK(psnr(session.process(shot(dark, 14)), dark) > unaveraged + 1);
  }
}

TEST_CASE("temporal strength: it is refused outside 0 to 1") {
  for (const float strength : {-0.1F, 1.1F, NAN}) {
    Config config = configs(-1)[0];
    config.strength.temporal = strength;
    Requirements needs;
    CHECK(std::string(query(config, needs).message).find("strength.temporal:") == 0);
  }
}

}  // namespace
}  // namespace sureband::test
