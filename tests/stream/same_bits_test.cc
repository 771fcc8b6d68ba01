// The output depends on the input, the config and the SIMD target, and on nothing else.
#include <cmath>
#include <iterator>

#include "tests/support/session.h"

namespace sureband::test {
namespace {

struct RandomCase {
  const char* format;
  Config config;
};

RandomCase random_case(Random& random) {
  const std::vector<Config> filters = every_filter_and_target(-1);
  Config config =
      filters[static_cast<size_t>(random.between(0, static_cast<int>(filters.size()) - 1))];
  const char* const format =
      pixel_test::kFormatNames[random.between(0, std::size(pixel_test::kFormatNames) - 1)];
  config.format = pixel_test::format_named(format);
  const bool wide = random.between(0, 2) == 0;
  int width = wide ? random.between(250, kEmulated ? 420 : 900) : random.between(1, 70);
  int height = random.between(1, wide ? (kEmulated ? 10 : 70) : (kEmulated ? 70 : 200));
  if (!pixel_test::holds(format, width, height)) {
    width = (width + 3) / 4 * 4;
    height += height % 2;
  }
  config.width = static_cast<uint32_t>(width);
  config.height = static_cast<uint32_t>(height);
  config.weights = static_cast<Weights>(random.between(0, 3));
  if (random.between(0, 1) == 0)
    config.noise = {NoiseKind::given, 15 * full_scale(Frame(format, 4, 2)) / 255};
  if (random.between(0, 3) == 0) config.strength = {2 * random.uniform(), 2 * random.uniform()};
  return {format, config};
}

TEST_CASE(
    "random configs give the same bits in any chunking, in place, and in any number of parts") {
  Random random(11);
  for (uint32_t round = 0; round < (kEmulated ? 14 : 250); ++round) {
    const RandomCase drawn = random_case(random);
    Config config = drawn.config;
    INFO(std::string(drawn.format), " ", label(config));
    Frame input = noisy_frame(drawn.format, static_cast<int>(config.width),
                              static_cast<int>(config.height), round);
    const Frame wanted = Session(config, 0).process(input);
    config.threads = static_cast<uint32_t>(random.between(1, 4));
    Session session(config);
    REQUIRE(session.denoiser.prepare(input.source()).ok());
    CHECK(session.stream(input, round % 3 == 0 ? 1 : 0).same_bytes(wanted));
  }
}

TEST_CASE("without prepare(), chunking still changes nothing") {
  for (const char* format : {"gray", "nv12", "SRGGB10"}) {
    const Config config{70, 90, pixel_test::format_named(format), Preset::fast};
    const Frame input = noisy_frame(format, 70, 90, 1);
    const Frame wanted = Session(config).stream(input, 1);
    CHECK(!wanted.same_bytes(input));
    CHECK(Session(config).stream(input, 0).same_bytes(wanted));
  }
}

TEST_CASE(
    "the same frame twice, and a frame after an abandoned one, give the bits of a fresh run") {
  const Picture input = noisy(scene(kEmulated ? 24 : 70, 75), 15);
  const Picture other =
      input.map([](float value, int x, int) { return x % 9 == 0 ? NAN : 1e4F * value; });
  for (const float sigma : {15.0F, -1.0F}) {
    for (const Config& filter : every_filter_and_target(sigma)) {
      const Config config = sized(filter, input);
      INFO(label(config));
      Session session(config);
      const Picture wanted = session.process(input);
      CHECK(session.process(input).samples == wanted.samples);
      const Source source{{other.samples.data()}, {4 * ptrdiff_t{other.width}}};
      REQUIRE(session.denoiser.prepare(source).ok());
      REQUIRE(session.denoiser.push(source, session.denoiser.rows_wanted()).ok());
      session.denoiser.reset();
      CHECK(session.process(input).samples == wanted.samples);
    }
  }
}

TEST_CASE("10,000 frames leave no drift" * doctest::test_suite("soak")) {
  const Picture clean = scene(64, 48);
  const Picture frames[] = {noisy(clean, 10, 1), noisy(clean, 10, 2), noisy(clean, 25, 3),
                            noisy(clean, 25, 4)};
  for (const Preset preset : {Preset::balanced, Preset::paper}) {
    Config config = sized(grey(preset), clean);
    if (preset == Preset::paper) config.weights = Weights::previous;
    // The session checks every frame for allocation, and at the end the workspace's guards.
    Session video(config);
    Picture early = clean;
    Picture late = clean;
    float early_sure = 0;
    for (int frame = 0; frame < 10000; ++frame) {
      late = video.process(frames[frame % 4]);
      if (frame != 7) continue;
      early = late;
      early_sure = video.luma().sure_mse;
    }
    CHECK(late.samples == early.samples);
    CHECK(video.luma().sure_mse == early_sure);
  }
}

}  // namespace
}  // namespace sureband::test
