// What a history gains, from a fixed camera to a fast pan, in every layout.
#include <cmath>

#include "tests/temporal/film.h"

namespace sureband::test {
namespace {

TEST_CASE("a fixed camera's detail improves and then holds, with no drift and no frozen grain") {
  const Picture scene = fallen_leaves(96, 64, 1);
  for (const Preset preset : temporal_presets()) {
    INFO("preset ", static_cast<int>(preset));
    Film film(preset, -1, scene.width, scene.height);
    // The mean of some frames, and of their errors.
    const auto watch = [&](int frames, double& error) {
      Picture mean(scene.width, scene.height);
      for (int i = 0; i < frames; ++i) {
        const Picture output = film.together.process(film.shoot(scene));
        const auto count = static_cast<float>(frames);
        mean = mean.map([&](float sum, int x, int y) { return sum + output.at(x, y) / count; });
        error += mse(output, scene) / count;
      }
      return mean;
    };
    double errors[5] = {};
    watch(1, errors[0]);
    watch(7, errors[1]);
    watch(32, errors[2]);
    CHECK(errors[1] < 0.7 * errors[0]);
    CHECK(errors[2] < 0.75 * errors[1]);
    if (kEmulated) continue;
    const Picture early = watch(100, errors[3]);
    film.settle(scene, preset == Preset::fast ? 3000 : 200);
    const Picture late = watch(100, errors[4]);
    CHECK(errors[3] < 0.33 * errors[0]);
    CHECK(errors[4] < 1.15 * errors[3]);
    CHECK(std::abs(late.mean() - scene.mean()) < 0.05);
    // Grain that had frozen, or blur, would survive a mean over time.
    CHECK(mse(late, scene) < 0.6 * errors[4]);
    CHECK(mse(late, scene) < 1.2 * mse(early, scene));
  }
}

TEST_CASE("a pan is followed up to 40 pixels across and 20 down in a frame") {
  constexpr int kWidth = kEmulated ? 256 : 448;
  constexpr int kHeight = kEmulated ? 128 : 256;
  const Picture world = fallen_leaves(kEmulated ? 500 : 900, kEmulated ? 250 : 500, 4);
  const int speeds[][2] = {{3, -2}, {32, 16}, {-40, 0}, {5, -20}};
  for (const Preset preset : {Preset::fast, Preset::balanced}) {
    for (const auto& speed : speeds) {
      if (kEmulated && (preset != Preset::fast || speed[0] != 32)) continue;
      INFO("preset ", static_cast<int>(preset), ", speed ", speed[0], " ", speed[1]);
      Film film(preset, -1, kWidth, kHeight);
      const auto view = [&](int t) {
        return crop(world, t * speed[0], t * speed[1], kWidth, kHeight);
      };
      for (int t = 0; t < 7; ++t) film.settle(view(t), 1);
      CHECK(film.play(view(7)).gain > 2);
    }
  }
}

TEST_CASE("so is a drift of a fraction of a pixel, without blur") {
  for (const Preset preset : temporal_presets()) {
    for (const float speed : {0.02F, 0.1F, 0.37F, 1.5F}) {
      if (kEmulated && speed != 0.37F) continue;
      INFO("preset ", static_cast<int>(preset), ", speed ", speed);
      const auto view = [&](int t) {
        return Picture(kFilmWidth, kFilmHeight).map([&](float, int x, int y) {
          const float u = static_cast<float>(x) + speed * static_cast<float>(t);
          const float v = static_cast<float>(y) - speed * static_cast<float>(t) / 2;
          return 128 + 50 * std::sin(0.3F * u + 3 * std::sin(0.17F * v)) *
                           std::sin(0.41F * v + 4 * std::sin(0.13F * u));
        });
      };
      Film film(preset, kFilmSigma);
      constexpr int kFrames = kEmulated ? 8 : 40;
      for (int t = 0; t < kFrames; ++t) film.settle(view(t), 1);
      CHECK(film.play(view(kFrames)).gain > 1.5);
    }
  }
}

TEST_CASE("every component of every layout gains from a moving scene") {
  const Picture world = fallen_leaves(kFilmWidth + 64, kFilmHeight + 64, 5);
  int turn = 0;
  for (const char* format : pixel_test::kFormatNames) {
    if (kEmulated && ++turn % 9 != 0) continue;
    INFO(std::string(format));
    Frame clean(format, kFilmWidth, kFilmHeight);
    const detail::Geometry& geometry = clean.geometry();
    const float unit = full_scale(clean) / 255;
    Config config{kFilmWidth, kFilmHeight, geometry.format, Preset::fast};
    config.noise = {NoiseKind::given, kFilmSigma * unit};
    Session together(with_history(config));
    Random random(1);
    Frame input = clean;
    for (int t = 0; t < 6; ++t) {
      if (t > 0) together.process(input);
      clean.fill([&](const Site& site) {
        const detail::Group& group = geometry.groups[site.group];
        // Components differ, so that chroma has detail in any basis.
        return std::round(unit * world.at(site.x * group.scale_x + 4 * t + 9 * site.component,
                                          site.y * group.scale_y + 2 * t));
      });
      input.fill([&](const Site& site) {
        const float value = std::round(clean.get(site) + kFilmSigma * unit * random.normal());
        return std::clamp(value, 0.0F, full_scale(clean));
      });
    }
    Frame fused = together.process(input);
    Frame alone = Session(config).process(input);
    double errors[2][SUREBAND_MAX_COMPONENTS] = {};
    clean.for_each_site([&](const Site& site) {
      errors[0][site.group + site.component] += std::pow(fused.get(site) - clean.get(site), 2);
      errors[1][site.group + site.component] += std::pow(alone.get(site) - clean.get(site), 2);
    });
    for (uint32_t c = 0; c < together.denoiser.report().component_count; ++c)
      CHECK(errors[0][c] < 0.7 * errors[1][c]);
  }
}

}  // namespace
}  // namespace sureband::test
