// Noise that does not change, and what the meter makes of differences between frames.
#include <cmath>

#include "tests/temporal/film.h"

namespace sureband::test {
namespace {

constexpr double kChance = kEmulated ? 0.4 : 0.2;  // dB
constexpr int kFrames = kEmulated ? 8 : 30;

Picture sum_of(const Picture& a, const Picture& b) {
  return a.map([&](float value, int x, int y) { return value + b.at(x, y); });
}

TEST_CASE("a frame that repeats is still filtered, however long it stays") {
  const Picture scene = still_scene();
  for (const Preset preset : temporal_presets()) {
    for (const int before : {0, 10}) {
      INFO("preset ", static_cast<int>(preset), ", after ", before, " frames");
      Film film(preset);
      film.settle(scene, before);
      const Picture input = film.shoot(scene);
      for (int t = 0; t < kFrames; ++t) CHECK(film.play(scene, input).gain > -kChance);
      CHECK(film.together.luma().sigma == doctest::Approx(kFilmSigma).epsilon(0.12));
    }
  }
}

TEST_CASE("a pan that shows each frame twice still gains") {
  const Picture world = fallen_leaves(kFilmWidth + 64, kFilmHeight, 7);
  Film film(Preset::fast);
  for (int t = 0; t < 8; ++t) {
    const Picture clean = crop(world, 5 * t, 0, kFilmWidth, kFilmHeight);
    const Picture input = film.shoot(clean);
    for (int showing = 0; showing < 2; ++showing)
      CHECK(film.play(clean, input).gain > (t < 5 ? -kChance : 2));
  }
}

TEST_CASE("a fixed pattern is neither averaged away nor taken as absent") {
  const Picture scene = still_scene();
  const Picture blank(scene.width, scene.height);
  for (const Preset preset : temporal_presets()) {
    for (const float fixed_share : {0.2F, 0.5F, 0.9F}) {
      if (kEmulated && fixed_share != 0.5F) continue;
      const float given = fixed_share == 0.5F && preset == Preset::balanced ? kFilmSigma : -1;
      INFO("preset ", static_cast<int>(preset), ", share ", fixed_share);
      const Picture marked = noisy(scene, kFilmSigma * std::sqrt(fixed_share), 1000);
      Film film(preset, given);
      film.settle(marked, kFrames, kFilmSigma * std::sqrt(1 - fixed_share));
      const Take take =
          film.play(scene, film.shoot(marked, kFilmSigma * std::sqrt(1 - fixed_share)));
      CHECK(take.gain > -kChance);
      // Averaging alone would leave all of the pattern.
      CHECK(mse(take.fused, scene) < 0.7 * mse(marked, scene));
      CHECK(film.together.luma().sigma == doctest::Approx(kFilmSigma).epsilon(0.12));
    }
  }
}

TEST_CASE("nor is noise that a codec has copied, block by block, from the frame before") {
  const Picture scene = still_scene();
  const Picture blank(scene.width, scene.height);
  for (const Preset preset : temporal_presets()) {
    Film film(preset);
    Picture noise = blank;
    for (uint32_t t = 0; t < kFrames; ++t) {
      INFO("preset ", static_cast<int>(preset), ", frame ", t);
      const Picture fresh = film.shoot(blank);
      noise = noise.map([&](float old, int x, int y) {
        const auto block = static_cast<uint32_t>((x + 5) / 16 + (y + 3) / 16 * 64);
        return t % 12 == 0 || pixel_test::scramble(block + 4096 * t) % 5 == 0 ? fresh.at(x, y)
                                                                              : old;
      });
      // Deblocking keeps copies from being exact.
      CHECK(film.play(scene, film.shoot(sum_of(scene, noise), 1)).gain > -kChance);
    }
  }
}

TEST_CASE("differences tell noise from fine texture, and the estimate is steady") {
  constexpr int kWidth = 256;
  constexpr int kHeight = 192;
  const Picture world = fallen_leaves(kWidth + 80, kHeight, 8);
  const auto reading = [&](const auto& shoot, float sigma) {
    Film film(Preset::fast, -1, kWidth, kHeight);
    float last = 0;
    for (int t = 0; t < (kEmulated ? 10 : 24); ++t) {
      film.together.process(shoot(t));
      const ComponentReport luma = film.together.luma();
      INFO("frame ", t);
      if (t >= 8) CHECK(luma.sigma == doctest::Approx(sigma).epsilon(0.06));
      if (t >= 8) CHECK(luma.sigma == doctest::Approx(last).epsilon(0.015));
      last = luma.sigma;
    }
    return film.together.luma();
  };
  const auto view = [&](const Picture& of, int t) { return crop(of, 3 * t, 0, kWidth, kHeight); };
  const auto seed = [](int t) { return static_cast<uint32_t>(t + 1); };
  // Grain on all but a plain sky.
  const Picture grain = noisy(world, 3, 500);
  const Picture grainy =
      world.map([&](float, int x, int y) { return y < kHeight / 4 ? 128 : grain.at(x, y); });
  CHECK(reading([&](int t) { return noisy(view(grainy, t), 5, seed(t)); }, 5).correlation < 0.1F);
  const auto coloured = [&](int t) { return noisy_correlated(view(world, t), 8, seed(t)); };
  CHECK(reading(coloured, 8).correlation == doctest::Approx(2.0 / 3).epsilon(0.1));
}

TEST_CASE("a change of gain is followed at once") {
  const Picture scene = still_scene();
  Film film(Preset::fast);
  film.settle(scene);
  for (const float sigma : {3.0F, 3.0F, 20.0F, 20.0F}) {
    INFO("sigma ", sigma);
    CHECK(film.play(scene, film.shoot(scene, sigma)).gain > -kChance);
    CHECK(film.together.luma().sigma == doctest::Approx(sigma).epsilon(0.25));
  }
}

}  // namespace
}  // namespace sureband::test
