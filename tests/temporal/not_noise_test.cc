// Things that change in every frame, as noise does, must not be learned as noise.
#include "tests/support/camera.h"
#include "tests/temporal/footage.h"

namespace sureband::test {
namespace {

constexpr float kSigma = 3;
constexpr int kFrames = kEmulated ? 8 : 24;

// A smooth random field of unit variance, which turns into another every `frames`.
Picture drifting_field(int t, float frames, int columns, int rows, int seed) {
  const float angle = 1.5708F * static_cast<float>(t) / frames;
  const Picture blank(kFootageWidth, kFootageHeight);
  const Picture mixed =
      plus(plus(blank, std::cos(angle), unit_noise(seed)), std::sin(angle), unit_noise(seed + 1));
  return smeared(mixed, columns, rows);
}

// Reads row y between its samples.
float between_samples(const Picture& picture, float x, int y) {
  const float beyond = x - std::floor(x);
  const auto left = static_cast<int>(std::floor(x));
  return (1 - beyond) * picture.around(left, y) + beyond * picture.around(left + 1, y);
}

Playback play_with_noise(Preset preset, const std::function<Picture(int)>& make) {
  return play(bytes_config(preset), kFrames, [&](int t) {
    const Picture clean = make(t);
    return Shot{clean, plus(clean, kSigma, unit_noise(t))};
  });
}

Picture water(const Picture& scene, int t) {
  const Picture waves = drifting_field(t, 2, 7, 3, 500);
  return scene.map([&](float value, int x, int y) {
    return y > scene.height / 3 ? 110 + 9 * waves.at(x, y) : value;
  });
}

Picture leaves(const Picture& scene, int t) {
  const Picture texture = smeared(unit_noise(600), 3, 3);
  const Picture sway = drifting_field(t, 3, 9, 9, 601);
  return scene.map([&](float value, int x, int y) {
    if (x < scene.width / 2) return value;
    return 110 + 18 * between_samples(texture, static_cast<float>(x) + sway.at(x, y), y);
  });
}

Picture rain(const Picture& scene, int t) {
  const Picture drops =
      unit_noise(700 + t).map([](float value, int, int) { return value > 2.9F ? 1 : 0; });
  return plus(scene, 90, smeared(drops, 1, 9));
}

Picture flames(const Picture& scene, int t) {
  const Picture tongues = smeared(smeared(unit_noise(800 + t), 5, 1), 1, 11);
  return scene.map([&](float value, int x, int y) {
    const bool burns = std::abs(2 * x - scene.width) < scene.width / 2 && y > scene.height / 3;
    return burns ? std::clamp(190 + 25 * tongues.at(x, y), 0.0F, 245.0F) : value / 2;
  });
}

TEST_CASE("water, leaves, rain and flames are not learned as noise") {
  const Picture scene = footage_scene();
  int kind = 0;
  for (const auto make : {water, leaves, rain, flames}) {
    ++kind;
    for (const Preset preset : both_paths()) {
      INFO("kind ", kind, ", preset ", static_cast<int>(preset));
      const Playback playback = play_with_noise(preset, [&](int t) { return make(scene, t); });
      CHECK(playback.sigma.back() < 1.25F * kSigma);
      CHECK(playback.least_gain_over_alone() > -0.5);
    }
  }
}

// Replaces the lowest `share` of a grainy scene with cover(value, broad, fine), where the last two
// are fields of unit variance that are new in every frame.
template <typename Cover>
Picture mostly_covered(int t, float share, const Cover& cover) {
  const Picture scene = plus(footage_scene(), 8, smeared(unit_noise(900), 2, 2));
  const Picture broad = smeared(smeared(unit_noise(800 + t), 15, 1), 1, 15);
  const Picture fine = smeared(unit_noise(850 + t), 3, 3);
  return scene.map([&](float value, int x, int y) {
    const bool is_clear = static_cast<float>(y) < (1 - share) * kFootageHeight;
    return is_clear ? value : cover(value, broad.at(x, y), fine.at(x, y));
  });
}

Picture glitter(int t) {
  return mostly_covered(
      t, 0.55F, [](float value, float broad, float fine) { return value + 6 * broad + 6 * fine; });
}

Picture blaze(int t) {
  return mostly_covered(t, 0.85F,
                        [](float, float broad, float fine) { return 140 + 25 * broad + 8 * fine; });
}

// Most probes are covered, and only the wandering of their means gives them away. The glitter's
// wander further than the calmest quarter's, and the blaze's than those on the scene that is left.
TEST_CASE("nor is glitter or a blaze over most of the frame") {
  for (const Preset preset : both_paths()) {
    INFO("preset ", static_cast<int>(preset));
    CHECK(play_with_noise(preset, glitter).least_gain_over_alone() > -1);
    // The small frames leave too few clear rows for a probe.
    if (!kEmulated) CHECK(play_with_noise(preset, blaze).least_gain_over_alone() > -1);
  }
}

// Texture of uneven strength, read between its samples at an offset that `shift(x, y)` gives.
template <typename Shift>
Picture shifted_texture(const Shift& shift) {
  const Picture grain = smeared(smeared(unit_noise(900), 3, 3), 2, 2);
  const Picture texture = footage_scene().map(
      [&](float value, int x, int y) { return value * (1 + 0.07F * grain.at(x, y)); });
  return texture.map([&](float, int x, int y) {
    return between_samples(texture, static_cast<float>(x) + shift(x, y), y);
  });
}

Picture vibration(int t) {
  const float shift = 0.6F * unit_noise(1000 + t).at(0, 0);
  return shifted_texture([&](int, int) { return shift; });
}

Picture flutter(int t) {
  const Picture shifts = smeared(unit_noise(1000 + t), 15, 15);
  return shifted_texture([&](int x, int y) { return 0.6F * shifts.at(x, y); });
}

// These move back and forth, so that their successive differences correlate just as noise's do.
TEST_CASE("nor is a camera that vibrates, or a whole frame of fluttering leaves") {
  for (const Preset preset : both_paths()) {
    INFO("preset ", static_cast<int>(preset));
    CHECK(play_with_noise(preset, vibration).least_gain_over_alone() > -0.5);
    CHECK(play_with_noise(preset, flutter).least_gain_over_alone() > -0.5);
  }
}

TEST_CASE("nor is a fast pan over fine texture") {
  constexpr int kWidth = kFullFootageWidth + 23 * 10;
  const Picture grain = smeared(noisy(Picture(kWidth, kFullFootageHeight), 1, 900), 2, 2);
  // Like a real one, the texture is stronger in some places than in others.
  const Picture world =
      fallen_leaves(kWidth, kFullFootageHeight, 3).map([&](float value, int x, int y) {
        return 30 + value * (0.7F + 0.06F * grain.at(x, y));
      });
  for (const Preset preset : both_paths()) {
    for (const int speed : {3, 23}) {
      if (kEmulated && speed != 23) continue;
      INFO("preset ", static_cast<int>(preset), ", speed ", speed);
      const auto shoot = [&](int t) {
        const Picture clean = crop(world, speed * t, 0, kFullFootageWidth, kFullFootageHeight);
        return Shot{clean, noisy(clean, kSigma, static_cast<uint32_t>(t + 1))};
      };
      const Config config = sized(bytes_config(preset), shoot(0).clean);
      CHECK(play(config, 10, shoot).least_gain_over_alone() > -0.5);
    }
  }
}

TEST_CASE("a small, faint object that crosses a long-still scene keeps its contrast") {
  constexpr int kSide = 8;
  constexpr int kStill = kEmulated ? 10 : 60;
  constexpr int kSteps = kEmulated ? 7 : 10;
  const Picture scene = footage_scene();
  const auto object_at = [&](int step) {
    return scene.map([&](float, int x, int y) {
      return step > 0 && (x - 3) / kSide == 2 * step && (y - 3) / kSide == 9;
    });
  };
  for (const Preset preset : both_paths()) {
    for (const bool is_compressed : {false, true}) {
      if (kEmulated && is_compressed) continue;
      INFO("preset ", static_cast<int>(preset), ", compressed ", is_compressed);
      Session empty(with_history(bytes_config(preset)));
      Session crossed(with_history(bytes_config(preset)));
      double kept = 0;
      double ghost = 0;
      for (int step = -kStill; step <= kSteps; ++step) {
        const Picture shot = plus(scene, 5, unit_noise(step + kStill));
        const Picture input = quantised(is_compressed ? compressed(shot, 8) : shot, 255);
        const Picture here = object_at(step);
        const Picture seen = plus(crossed.process(plus(input, 15, here)), -1, empty.process(input));
        const auto share = [&](const Picture& where) {
          const Picture part =
              seen.map([&](float value, int x, int y) { return value * where.at(x, y); });
          return part.mean() * scene.width * scene.height / (15 * kSide * kSide);
        };
        kept += share(here) / kSteps;
        ghost += share(object_at(step - 1)) / (kSteps - 1);
      }
      CHECK(kept > 0.7);
      CHECK(ghost < 0.15);
    }
  }
}

}  // namespace
}  // namespace sureband::test
