// A history must never cost anything when the scene changes.
#include <cmath>

#include "tests/temporal/film.h"

namespace sureband::test {
namespace {

// Two filters of nearly the same input differ in their squared errors by up to this factor.
constexpr double kChance = kEmulated ? 1.1 : 1.04;
// On a blank scene both errors are near zero. This is what rounding to whole codes would add.
constexpr double kUnseen = 1.0 / 12;

// After a still start, frame t is change(the still value, row, t).
template <typename Change>
void check_change(const char* name, int frames, const Change& change,
                  const Picture& scene = still_scene()) {
  for (const Preset preset : temporal_presets()) {
    Film film(preset, -1, scene.width, scene.height);
    film.settle(scene);
    for (int t = 0; t < frames; ++t) {
      INFO(std::string(name), ", preset ", static_cast<int>(preset), ", frame ", t);
      const Picture clean = scene.map(
          [&](float value, int x, int y) { return change(value, x, y, static_cast<float>(t)); });
      const Take take = film.play(clean);
      CHECK(mse(take.fused, clean) < kChance * mse(take.alone, clean) + kUnseen);
      // The lag, and the scatter of the noise's own mean over so few pixels.
      CHECK(std::abs(take.bias) <
            (0.04 + 2.67 / std::sqrt(scene.width * scene.height)) * kFilmSigma);
    }
  }
}

TEST_CASE("no frame after a cut is worse than it is alone") {
  const Picture next = still_scene(2);
  check_change("cut", 3, [&](float, int x, int y, float) { return next.at(x, y); });
  // What is left on a blank scene scatters too much in a small frame.
  check_change(
      "cut to grey", 3, [](float, int, int, float) { return 128; },
      fallen_leaves(kFullFilmWidth, kFullFilmHeight, 1));
}

TEST_CASE("nor is one in a flash, a fade, an exposure step or flicker, and brightness follows") {
  check_change("flash", 4,
               [](float value, int, int, float t) { return t == 1 ? 1.8F * value : value; });
  for (const float rate : {0.01F, 0.04F}) {
    check_change("fade", 20,
                 [=](float value, int, int, float t) { return value * (1 - rate * t); });
  }
  const Picture next = still_scene(2);
  check_change("dissolve", 20, [&](float value, int x, int y, float t) {
    return value + 0.025F * t * (next.at(x, y) - value);
  });
  for (const float step : {2.0F, 5.0F, 40.0F})
    check_change("step", 3, [=](float value, int, int, float) { return value + step; });
  check_change("exposure", 4, [](float value, int, int, float) { return 1.12F * value; });
  check_change("flicker", 8, [](float value, int, int y, float t) {
    return value * (1 + 0.08F * std::sin(0.09F * static_cast<float>(y) + 2.1F * t));
  });
}

struct Mover {
  int side;
  float contrast;  // In sigmas.
  int speed;
};

TEST_CASE("a small, faint or fast object keeps its contrast and leaves no trail") {
  const Picture ground(kFilmWidth, 48, 100);
  for (const Preset preset : temporal_presets()) {
    for (const Mover mover :
         {Mover{1, 8, 5}, Mover{2, 4, 7}, Mover{4, 2, 5}, Mover{12, 1, 13}, Mover{8, 10, 37}}) {
      INFO("preset ", static_cast<int>(preset), ", side ", mover.side);
      Film film(preset, kFilmSigma, ground.width, ground.height);
      film.settle(ground);
      const auto object_at = [&](int t) {
        const int left = 4 + t * mover.speed % (ground.width - 20);
        return ground.map([&](float, int x, int y) {
          return x >= left && x < left + mover.side && y >= 17 && y < 17 + mover.side;
        });
      };
      const auto share = [&](const Picture& output, const Picture& where) {
        const Picture seen =
            output.map([&](float value, int x, int y) { return (value - 100) * where.at(x, y); });
        return seen.mean() / where.mean() / (mover.contrast * kFilmSigma);
      };
      constexpr int kFrames = 16;
      double kept = 0;
      double kept_alone = 0;
      double trail = 0;
      for (int t = 1; t <= kFrames; ++t) {
        const Picture object = object_at(t);
        const Take take = film.play(object.map(
            [&](float value, int, int) { return 100 + value * mover.contrast * kFilmSigma; }));
        kept += share(take.fused, object) / kFrames;
        kept_alone += share(take.alone, object) / kFrames;
        trail += share(take.fused, object_at(t - 1)) / kFrames;
      }
      // The filters themselves keep under half of the specks.
      CHECK(kept > (mover.side > 2 ? 0.8 : 0.7) * kept_alone);
      CHECK(trail < 0.12);
    }
  }
}

TEST_CASE("what an object uncovers is no worse than it is alone") {
  constexpr int kSpeed = 6;
  const Picture behind = still_scene(1);
  const Picture in_front = still_scene(2);
  for (const Preset preset : temporal_presets()) {
    INFO("preset ", static_cast<int>(preset));
    Film film(preset);
    film.settle(in_front);
    double fused_error = 0;
    double alone_error = 0;
    for (int edge = kSpeed; edge < kFilmWidth; edge += kSpeed) {
      const Picture clean = behind.map(
          [&](float value, int x, int y) { return x < edge ? value : in_front.at(x - edge, y); });
      const Take take = film.play(clean);
      const auto strip = [&](const Picture& of) {
        return crop(of, edge - kSpeed, 0, kSpeed, kFilmHeight);
      };
      fused_error += mse(strip(take.fused), strip(clean));
      alone_error += mse(strip(take.alone), strip(clean));
    }
    CHECK(fused_error < 1.08 * alone_error);
  }
}

}  // namespace
}  // namespace sureband::test
