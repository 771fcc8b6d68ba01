// The probes follow the picture, so the noise is measured however the camera moves.
#include "tests/temporal/footage.h"

namespace sureband::test {
namespace {

constexpr int kFrames = kEmulated ? 8 : 12;

// Fine, even grain, which a single frame cannot tell from noise.
Picture gravel(int width, int height) {
  const Picture grain = smeared(smeared(noisy(Picture(width, height), 1, 900), 2, 2), 2, 2);
  return grain.map([](float value, int, int) { return 128 + 14 * value; });
}

Picture window(const Picture& world, int left, int top) {
  return crop(world, left, top, kFootageWidth, kFootageHeight);
}

// Up to five samples each way, and different in each frame.
int jolt(int t, uint32_t axis) {
  return static_cast<int>(pixel_test::scramble(2 * static_cast<uint32_t>(t) + axis) % 11);
}

TEST_CASE("fine texture is not taken for noise, at rest, shaken or in a fast pan") {
  const Picture world = gravel(kFootageWidth + 30 * kFrames, kFootageHeight + 20 * kFrames);
  const std::function<Picture(int)> views[] = {
      [&](int) { return window(world, 0, 0); },
      [&](int t) { return window(world, jolt(t, 0), jolt(t, 1)); },
      [&](int t) { return window(world, 30 * t, 0); },
      [&](int t) { return window(world, 0, 20 * t); }};
  for (const Preset preset : both_paths()) {
    for (const auto& view : views) {
      INFO("preset ", static_cast<int>(preset), ", motion ", &view - views);
      const auto shoot = [&](int t) { return Shot{view(t), plus(view(t), 3, unit_noise(t))}; };
      const Playback playback = play(bytes_config(preset), kFrames, shoot);
      CHECK(playback.sigma.back() == doctest::Approx(3).epsilon(0.2));
      // A fast pan soon carries the scout out of a small frame, so it may take another try.
      CHECK(playback.least_gain(kEmulated ? 4 : 3) > -0.5);
    }
  }
}

TEST_CASE("a shaken camera gains nearly as much as one at rest") {
  const Picture world = fallen_leaves(kFootageWidth + 10, kFootageHeight + 10, 1);
  for (const Preset preset : both_paths()) {
    INFO("preset ", static_cast<int>(preset));
    // What has just come into view has no past, so the edges are left out.
    const auto inner = [](const Picture& of) {
      return crop(of, 16, 16, kFootageWidth - 32, kFootageHeight - 32);
    };
    const auto gain = [&](int shakes) {
      Session session(with_history(bytes_config(preset)));
      double last = 0;
      for (int t = 0; t < kFrames; ++t) {
        const Picture clean = window(world, shakes * jolt(t, 0), shakes * jolt(t, 1) / 2);
        const Picture input = quantised(plus(clean, 6, smeared(unit_noise(t), 2, 2)), 255);
        last = psnr(inner(session.process(input)), inner(clean)) - psnr(inner(input), inner(clean));
      }
      return last;
    };
    CHECK(gain(1) > gain(0) - 1.5);
  }
}

TEST_CASE("snow and glitter are new in each frame, but are not learned as noise") {
  const Picture scene = footage_scene();
  const auto shoot = [&](int t) {
    const Picture flakes = unit_noise(500 + t).map([](float value, int, int) { return value > 2; });
    const Picture clean = plus(scene, 60, flakes);
    return Shot{quantised(clean, 255), plus(clean, 2, unit_noise(t))};
  };
  for (const Preset preset : both_paths()) {
    INFO("preset ", static_cast<int>(preset));
    const Playback playback = play(bytes_config(preset), kFrames, shoot);
    CHECK(playback.sigma.back() < 3);
    CHECK(playback.least_gain(2) > -0.5);
  }
}

TEST_CASE("each of four cameras in a frame is filtered for its own noise") {
  const Picture scene = footage_scene();
  const auto corner = [](const Picture& of) {
    return crop(of, 0, 0, kFootageWidth * 3 / 8, kFootageHeight * 3 / 8);
  };
  for (const Preset preset : both_paths()) {
    const auto corner_psnr = [&](float own, float others) {
      Session session(with_history(bytes_config(preset)));
      Picture output = scene;
      for (int t = 0; t < kFrames; ++t) {
        output = session.process(quantised(unit_noise(t).map([&](float unit, int x, int y) {
          const bool is_own = 2 * x < kFootageWidth && 2 * y < kFootageHeight;
          return scene.at(x, y) + unit * (is_own ? own : others);
        }),
                                           255));
      }
      return psnr(corner(output), corner(scene));
    };
    INFO("preset ", static_cast<int>(preset));
    CHECK(corner_psnr(12, 2) > corner_psnr(12, 12) - 2);
    CHECK(corner_psnr(2, 12) > corner_psnr(2, 2) - 2);
  }
}

TEST_CASE("a frame that is only streamed is not blurred for noise that has just gone") {
  const Picture scenes[] = {footage_scene(1), footage_scene(2)};
  for (const Preset preset : both_paths()) {
    for (const Picture& after : scenes) {
      INFO("preset ", static_cast<int>(preset), ", scene ", &after - scenes);
      Session session(with_history(bytes_config(preset)));
      for (int t = 0; t < 5; ++t)
        session.stream(quantised(plus(scenes[0], 20, unit_noise(t)), 255));
      for (int t = 5; t < 8; ++t) {
        const Picture input = quantised(plus(after, 2.5F, unit_noise(t)), 255);
        CHECK(mse(session.stream(input), after) < 1.12 * mse(input, after) + 4);
      }
    }
  }
}

TEST_CASE("in live, a moving pixel keeps most of the contrast that it keeps with no history") {
  const Picture ground(kFootageWidth, kFootageHeight, 100);
  double kept[2] = {};
  for (const bool has_history : {false, true}) {
    Config config = bytes_config(Preset::live, 4);
    config.temporal = has_history;
    Session session(config);
    for (int t = 0; t < 20; ++t) {
      const Picture dots =
          ground.map([&](float, int x, int y) { return t >= 10 && x == 5 * t && y % 16 == 7; });
      const Picture output =
          session.process(quantised(plus(plus(ground, 40, dots), 4, unit_noise(t)), 255));
      kept[has_history] +=
          output.map([&](float value, int x, int y) { return (value - 100) * dots.at(x, y); })
              .mean();
    }
  }
  CHECK(kept[1] > 0.7 * kept[0]);
}

TEST_CASE("after reset(), a video has the bits that a new denoiser gives it") {
  const Picture world = fallen_leaves(kFootageWidth + 100, kFootageHeight, 2);
  for (const Preset preset : both_paths()) {
    for (const bool streams : {false, true}) {
      INFO("preset ", static_cast<int>(preset), ", streamed ", streams);
      Session used(with_history(bytes_config(preset)), 0xFF);
      for (int t = 0; t < 6; ++t)
        used.process(quantised(plus(window(world, 20 * t, 0), 9, unit_noise(t)), 255));
      used.stream(noisy_frame("gray", kFootageWidth, kFootageHeight, 9), 4);
      used.denoiser.reset();
      Session fresh(with_history(bytes_config(preset)), 0);
      for (uint32_t t = 1; t < 5; ++t) {
        const Frame frame = noisy_frame("gray", kFootageWidth, kFootageHeight, t);
        const auto run = [&](Session& session) {
          return streams ? session.stream(frame, 4) : session.process(frame);
        };
        CHECK(run(used).same_bytes(run(fresh)));
      }
    }
  }
}

}  // namespace
}  // namespace sureband::test
