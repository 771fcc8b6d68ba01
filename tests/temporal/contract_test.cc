// The history as a block of memory, and what happens to it between frames.
#include <cmath>

#include "tests/temporal/film.h"

namespace sureband::test {
namespace {

Requirements needs_of(const Config& config) {
  Requirements needs;
  REQUIRE(query(config, needs).ok());
  return needs;
}

Frame moving_frame(const char* format, int width, int height, int t) {
  Frame frame(format, width, height);
  const Picture world = fallen_leaves(96, 96, 6);
  Random random(static_cast<uint32_t>(t + 1));
  frame.fill([&](const Site& site) {
    // The halves move apart, and far enough to read beyond every edge.
    const int shift = site.y < height / 4 ? 3 * t : -7 * t;
    const float value = world.around(site.x + shift, site.y - shift) + 12 * random.normal();
    return std::round(std::clamp(value, 0.0F, 255.0F) * full_scale(frame) / 255);
  });
  return frame;
}

void run_backwards(void* /*context*/, void (*task)(void*, uint32_t), void* work, uint32_t count) {
  while (count > 0) task(work, --count);
}

TEST_CASE("the bits of a video do not depend on chunking, threads or what the blocks held") {
  const int sizes[][2] = {{4, 2}, {20, 6}, {12, 70}, {68, 34}, {404, 150}, {1032, 22}};
  size_t turn = 0;
  for (const char* format :
       {"nv12", "gray", "yuv411p", "rgba", "SGRBG10", "yuyv422", "grayf32le"}) {
    for (const auto& size : sizes) {
      if (kEmulated && (size[0] * size[1] > 3000 || ++turn % 3 != 0)) continue;
      const std::vector<Preset> presets = temporal_presets();
      const std::vector<detail::Target> targets = pixel_test::all_targets();
      const int odd = !pixel_test::holds(format, size[0] + 1, size[1] + 1) ? 0 : 1;
      const int width = size[0] + odd;
      const int height = size[1] + odd;
      Config config{static_cast<uint32_t>(width), static_cast<uint32_t>(height),
                    pixel_test::format_named(format), presets[++turn / 2 % presets.size()]};
      config.temporal = true;
      config.simd = targets[turn % targets.size()].name;
      config.strength.chroma = turn % 4 == 0 ? 0.5F : 1;
      INFO(std::string(format), " ", label(config));
      Session plain(config, 0);
      config.threads = 3;
      config.executor.run = run_backwards;
      Session split(config, 0xFF);
      for (int t = 0; t < 5; ++t) {
        const Frame input = moving_frame(format, width, height, t);
        REQUIRE(plain.stream(input, 1000).same_bytes(split.stream(input, 0)));
      }
    }
  }
}

TEST_CASE("the macros cover both blocks, and the history is at most 4.3 bytes a sample") {
  for (const Preset preset : {Preset::fast, Preset::balanced, Preset::best}) {
    const auto number = static_cast<uint32_t>(preset);
    for (const char* format : {"gray", "gray16le", "grayf32le", "nv12", "yuv411p", "yuv422p",
                               "yuv444p", "rgba", "SRGGB8"}) {
      for (uint32_t width = 4; width <= 16384;
           width += width < (kEmulated ? 8 : 1100) ? 12 : width) {
        INFO(std::string(format), " ", width, ", preset ", number);
        const uint32_t height = 2 + width % 500;
        Config config{width, height, pixel_test::format_named(format), preset};
        CHECK(needs_of(config).history_bytes == 0);
        const Requirements needs = needs_of(with_history(config));
        detail::Geometry geometry;
        REQUIRE(detail::describe(config.format, width, height, geometry).ok());
        size_t history = 0;
        int components = 0;
        for (const detail::Group& group : geometry.groups) {
          const int kept = geometry.family == detail::Family::rgb ? 3 : group.components;
          for (int c = 0; c < std::min(kept, group.components); ++c)
            history += SUREBAND_HISTORY_BOUND(number, group.width, group.height, 8);
          components += group.components;
        }
        REQUIRE(needs.history_bytes <= history);
        REQUIRE(needs.workspace_bytes <= SUREBAND_VIDEO_WORKSPACE_BOUND(number, width, components));
      }
    }
    const int sizes[][2] = {{320, 240}, {1280, 720}, {1920, 1080}, {4096, 2160}};
    for (const auto& size : sizes) {
      const Requirements needs = needs_of(with_history(grey(preset, 5, size[0], size[1])));
      CHECK(static_cast<double>(needs.history_bytes) <= 4.3 * size[0] * size[1]);
      CHECK(needs.workspace_bytes ==
            needs_of(with_history(grey(preset, 5, size[0], 8))).workspace_bytes);
    }
  }
}

TEST_CASE("a history that is missing, short or overlapped is refused by name") {
  const Config config = with_history(grey(Preset::fast, 5, 32, 32));
  const Requirements needs = needs_of(config);
  std::vector<uint8_t> memory(needs.workspace_bytes + needs.history_bytes);
  uint8_t* const history = memory.data() + needs.workspace_bytes;
  Denoiser denoiser;
  const auto init = [&](void* block, size_t bytes) {
    return std::string(
        denoiser.init(config, memory.data(), needs.workspace_bytes, block, bytes).message);
  };
  CHECK(!denoiser.init(config, memory.data(), memory.size()).ok());
  CHECK(init(nullptr, needs.history_bytes).find("history: is null") == 0);
  CHECK(init(history, needs.history_bytes - 1).find("history_bytes:") == 0);
  CHECK(init(history - 1, needs.history_bytes).find("history: overlaps") == 0);
  REQUIRE(init(history, needs.history_bytes) == "ok");
  Frame frame("grayf32le", 32, 32);
  const Status status = denoiser.process(frame.source(), {{history + 64}, {128}});
  CHECK(std::string(status.message) == "destination.data: overlaps the history");
  Requirements none;
  CHECK(std::string(query(with_history(grey(Preset::paper, 5, 32, 32)), none).message)
            .find("temporal:") == 0);
}

TEST_CASE("after a frame that is abandoned or copied, the next is as a first frame") {
  const Picture scene = still_scene();
  const Picture next = noisy(scene, kFilmSigma, 99);
  const Picture first = Film(Preset::fast, kFilmSigma).together.process(next);
  Film film(Preset::fast, kFilmSigma);
  Denoiser& denoiser = film.together.denoiser;

  film.settle(scene, 3);
  Frame half = noisy_frame("grayf32le", kFilmWidth, kFilmHeight, 1);
  REQUIRE(denoiser.push(half.source(), denoiser.rows_wanted()).ok());
  denoiser.reset();
  CHECK(film.together.process(next).samples == first.samples);

  film.settle(scene, 3);
  REQUIRE(denoiser.set_strength({0, 0}).ok());
  CHECK(film.together.process(next).samples == next.samples);
  REQUIRE(denoiser.set_strength({}).ok());
  CHECK(film.together.process(next).samples == first.samples);
}

TEST_CASE("a strength below 1 keeps the new frame's grain, and the history goes on") {
  const Picture scene = still_scene();
  Film full(Preset::fast, kFilmSigma);
  Film weak(Preset::fast, kFilmSigma);
  full.settle(scene, 4);
  weak.settle(scene, 4);
  const Picture input = noisy(scene, kFilmSigma, 99);
  REQUIRE(weak.together.denoiser.set_strength({0.25F, 1}).ok());
  const Picture expected = full.together.process(input).map(
      [&](float value, int x, int y) { return input.at(x, y) + 0.25F * (value - input.at(x, y)); });
  CHECK(largest_difference(weak.together.process(input), expected) < 1e-3F);
  REQUIRE(weak.together.denoiser.set_strength({}).ok());
  CHECK(weak.play(scene).fused.samples == full.play(scene).fused.samples);
}

TEST_CASE("a plane with a strength of 0 passes untouched") {
  for (const Strength strength : {Strength{0, 1}, Strength{1, 0}}) {
    Config config{48, 40, {Layout::nv12, 8}, Preset::fast};
    config.strength = strength;
    Session session(with_history(config));
    for (uint32_t t = 1; t < 4; ++t) {
      Frame input = noisy_frame("nv12", 48, 40, t);
      Frame output = session.process(input);
      int changed[2] = {};
      input.for_each_site(
          [&](const Site& site) { changed[site.group] += output.get(site) != input.get(site); });
      CHECK((changed[0] > 0) == (strength.luma > 0));
      CHECK((changed[1] > 0) == (strength.chroma > 0));
    }
  }
}

TEST_CASE("the history stays valid when the noise is set anew") {
  const Picture scene = still_scene();
  const auto sensor = [](float shot) { return Noise{NoiseKind::sensor_given, 0, shot, 20, 8}; };
  Film film(Preset::fast, 20);
  film.settle(scene, 4, 20);
  // The least gain of the first frame under each model.
  const std::pair<Noise, double> models[] = {{{NoiseKind::given, 4}, -0.2},
                                             {{NoiseKind::given, 10}, 2},
                                             {sensor(0.6F), 2},
                                             {sensor(1), 2},
                                             {{NoiseKind::given, 12}, 2}};
  for (const auto& model : models) {
    const Noise& noise = model.first;
    INFO("sigma ", noise.sigma, ", shot ", noise.shot);
    REQUIRE(film.together.denoiser.set_noise(noise).ok());
    REQUIRE(film.alone.denoiser.set_noise(noise).ok());
    for (int t = 0; t < 4; ++t) {
      const Picture unit = film.shoot(Picture(scene.width, scene.height), 1);
      const Picture input = scene.map([&](float value, int x, int y) {
        const float sigma = noise.sigma + std::sqrt(noise.shot * (value - 8) + noise.read);
        return value + sigma * unit.at(x, y);
      });
      const Take take = film.play(scene, input);
      CHECK(take.gain > model.second);
      CHECK(std::abs(take.bias) < 0.6);
    }
  }
}

TEST_CASE("a NaN or a wild sample does not linger") {
  const Picture scene = still_scene();
  for (const Preset preset : temporal_presets()) {
    for (const float wild : {NAN, INFINITY, 9e36F, -1e20F, 1e5F}) {
      INFO("preset ", static_cast<int>(preset), ", sample ", wild);
      Film film(preset, kFilmSigma);
      film.settle(scene, 3);
      film.together.process(film.shoot(scene).map([&](float value, int x, int y) {
        return (x == 9 && y == 9) || (x > 30 && x < 50 && y > 20 && y < 40) ? wild : value;
      }));
      for (int t = 0; t < 2; ++t) {
        const Take take = film.play(scene);
        CHECK(take.gain > 0);
        CHECK(largest_difference(take.fused, scene) < 6 * kFilmSigma);
      }
    }
  }
}

}  // namespace
}  // namespace sureband::test
