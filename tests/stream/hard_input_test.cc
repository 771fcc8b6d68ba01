// Pictures that denoisers are known to get wrong, for every preset, engine and SIMD target.
#include <algorithm>
#include <cmath>

#include "tests/support/session.h"

namespace sureband::test {
namespace {

Config with_bits(Config config, uint32_t bits) {
  config.format.bits = bits;
  return config;
}

TEST_CASE("a constant stays constant, at any size") {
  const int sizes[][2] = {{1, 1}, {1, 37}, {37, 1}, {3, 2}, {21, 35}};
  for (const Config& config : every_filter_and_target(20)) {
    for (const auto& size : sizes) {
      for (const float level : {0.0F, 5.0F, 128.0F, 255.0F}) {
        if (kEmulated && size[0] * size[1] > 1 && level != 5) continue;
        INFO(label(config), " ", size[0], "x", size[1], " at ", level);
        const Picture flat(size[0], size[1], level);
        CHECK(denoise(with_bits(config, 8), flat).samples == flat.samples);
        CHECK(denoise(config, flat).samples == flat.samples);
      }
    }
  }
}

TEST_CASE("in every layout a constant stays constant, and no noise gives the input back") {
  size_t turn = 0;
  const std::vector<Config> configs = every_filter_and_target(20);
  for (const char* format : pixel_test::kFormatNames) {
    for (size_t i = 0; i < (kEmulated ? 1 : configs.size()); ++i) {
      Config config = configs[turn++ % configs.size()];
      config.format = pixel_test::format_named(format);
      config.width = 20;
      config.height = 10;
      INFO(std::string(format), " ", label(config));
      Session session(config);
      Frame flat(format, 20, 10);
      for (const float share : {0.0F, 0.5F, 1.0F}) {
        const float level = std::round(share * full_scale(flat));
        flat.fill([&](const Site&) { return level; });
        Frame output = session.process(flat);
        float largest = 0;
        flat.for_each_site([&](const Site& site) {
          largest = std::max(largest, std::abs(output.get(site) - level));
        });
        CHECK(largest < 1e-4F);  // Float RGB is rounded on its way through the basis.
      }
      const Frame input = noisy_frame(format, 20, 10, 1);
      for (const float sigma : {0.0F, 1e-30F}) {
        REQUIRE(session.denoiser.set_noise({NoiseKind::given, sigma}).ok());
        CHECK(session.process(input).same_bytes(input));
      }
    }
  }
}

TEST_CASE("a NaN or an infinity in any lane is filtered as its neighbour, and a NaN comes back") {
  const Picture input = noisy(scene(35, 17), 15);
  const float faults[] = {NAN, INFINITY, -INFINITY, 3e38F};
  for (const Config& filter : every_filter_and_target(-1)) {
    INFO(label(filter));
    Session faulty(sized(filter, input));
    Session mended(sized(filter, input));
    for (int x = 16; x < 35; x += kEmulated ? 9 : 1) {
      Picture frame = input;
      frame.at(x, 5) = faults[x % 4];
      Picture output = faulty.process(frame);
      CHECK(std::isnan(output.at(x, 5)) == std::isnan(frame.at(x, 5)));
      frame.at(x, 5) = input.at(x % 16 == 0 ? x + 1 : x - 1, 5);
      const Picture wanted = mended.process(frame);
      if (std::isnan(output.at(x, 5))) output.at(x, 5) = wanted.at(x, 5);
      CHECK(output.samples == wanted.samples);
    }
    CHECK(faulty.process(input).samples == mended.process(input).samples);
  }
}

TEST_CASE("huge finite samples leave the output finite") {
  const Picture input = noisy(scene(35, 20), 15).map([](float value, int x, int y) {
    return x == 9 && y < 2 ? (y == 0 ? 9e36F : -9e36F) : value;
  });
  for (const Config& config : every_filter_and_target(15)) {
    INFO(label(config));
    CHECK(std::isfinite(largest_difference(denoise(config, input), input)));
  }
}

TEST_CASE("scaling or offsetting a picture scales or offsets the result") {
  const Picture input = quantised(noisy(scene(kEmulated ? 40 : 96, 48), 12), 255);
  for (const float sigma : {12.0F, -1.0F}) {
    for (const Config& config : every_filter_and_target(sigma)) {
      INFO(label(config), " sigma ", sigma);
      const Picture wanted = denoise(config, input);
      const auto error = [&](uint32_t bits, float scale, float offset) {
        Config scaled = with_bits(config, bits);
        scaled.noise.sigma *= scale;
        const Picture output = denoise(
            scaled, input.map([=](float value, int, int) { return value * scale + offset; }));
        return largest_difference(
            output.map([=](float value, int, int) { return (value - offset) / scale; }), wanted);
      };
      CHECK(error(8, 1, 0) <= 0.5F);
      CHECK(error(16, 257, 0) < 0.05F);
      CHECK(error(32, 1.0F / 255, 0) < 0.05F);
      // The paper's free weights scale the picture's mean, so they feel an offset by design.
      CHECK(error(32, 1, -30000) < (config.preset == Preset::paper ? 0.5F : 0.1F));
    }
  }
}

TEST_CASE("16-bit data keeps its low bits, its full range and its declared depth") {
  const auto halves = [](float left, float right) {
    return Picture(64, 12).map([=](float, int x, int) { return x < 32 ? left : right; });
  };
  for (Config config : every_filter_and_target(0.1F)) {
    INFO(label(config));
    CHECK(denoise(with_bits(config, 16), halves(1000, 1001)).samples == halves(1000, 1001).samples);
    config.noise.sigma = 20;
    CHECK(denoise(with_bits(config, 16), halves(0, 65535)).samples == halves(0, 65535).samples);
    CHECK(denoise(with_bits(config, 10), halves(0, 65535)).samples == halves(0, 1023).samples);
  }
}

TEST_CASE("hot pixels, saturation and floats outside 0..1 bring no wrap, ringing or clamping") {
  Picture hot(33, 21);
  hot.at(16, 10) = 255;
  const Picture half = hot.map([](float, int x, int) { return x < 15 ? 60 : 255; });
  const Picture wide = hot.map([](float, int x, int y) { return x + y < 25 ? -0.5F : 2; });
  for (Config config : every_filter_and_target(10)) {
    INFO(label(config));
    const Picture spot = denoise(with_bits(config, 8), hot);
    CHECK(spot.at(16, 10) >= 28);  // A 3x3 guide may spread it over its box, and no further.
    CHECK(largest_difference(spot.map([](float value, int x, int y) {
            return std::abs(x - 16) > 1 || std::abs(y - 10) > 1 ? value : 0;
          }),
                             Picture(33, 21)) <= 1);
    CHECK(largest_difference(denoise(with_bits(config, 8), half), half) <= 1);
    config.noise.sigma = 0.1F;
    CHECK(largest_difference(denoise(config, wide), wide) < 0.01F);
  }
}

}  // namespace
}  // namespace sureband::test
