// Hot pixels and the banding of rows, and what holds for every removal.
#include "tests/defects/removal.h"

namespace sureband::test {
namespace {

constexpr int kWidth = 200;
constexpr int kHeight = 120;

// A mosaic's colours differ in level.
Picture scene_in(const char* format) {
  return scene(kWidth, kHeight).map([&](float value, int x, int y) {
    return format[0] == 'S' ? value * (1 - 0.2F * static_cast<float>(x % 2 + y % 2)) : value;
  });
}

Picture banded(const Picture& picture, float deviation) {
  const Picture offsets = noisy(Picture(1, picture.height), deviation, 7);
  return picture.map([&](float value, int, int y) { return value + offsets.at(0, y); });
}

// The mean square of the rows' mean differences.
double row_error(const Picture& a, const Picture& b) {
  Picture means(1, a.height);
  for (int y = 0; y < a.height; ++y) {
    for (int x = 0; x < a.width; ++x) {
      means.at(0, y) += (a.at(x, y) - b.at(x, y)) / static_cast<float>(a.width);
    }
  }
  return mse(means, Picture(1, a.height));
}

TEST_CASE("defects: hot and dead pixels go, alone, in pairs and at the edges") {
  for (const char* format : kFormats) {
    for (const float defect : {400.0F, 0.0F}) {
      INFO(std::string(format), " ", defect);
      const Picture plain = noisy(Picture(62, 40, 100), 3);
      Picture faulty = plain;
      const int pitch = format[0] == 'S' ? 2 : 1;
      const std::pair<int, int> places[] = {{0, 0},  {61, 39}, {30, 0},  {1, 20},
                                            {61, 9}, {9, 38},  {20, 20}, {20 + pitch, 20}};
      for (const auto& [x, y] : places) faulty.at(x, y) = defect;
      const Picture result = through(removing(kHotPixels, format), faulty);
      CHECK(largest_difference(result, plain) < 18);
      const Picture changed = result.map(
          [&](float value, int x, int y) { return std::abs(value - faulty.at(x, y)) > 0.1F; });
      CHECK(changed.mean() * 62 * 40 < 11);
    }
  }
}

TEST_CASE("defects: thin lines, edges and a point that a lens has spread all stay") {
  for (const char* format : kFormats) {
    INFO(std::string(format));
    const Picture drawn = Picture(64, 48).map([](float, int x, int y) {
      const double point = 150 * std::exp(-((x - 40) * (x - 40) + (y - 12) * (y - 12)) / 1.5);
      return (x == 10 || y == 36 || x + y == 30 ? 200 : 50) + point + (x > 52 ? 80 : 0);
    });
    const Picture picture = noisy(drawn, 2);
    const Picture result = through(removing(kHotPixels, format), picture);
    // Where a line ends on the frame's edge, its last sample stands alone.
    const Picture inside = result.map([&](float value, int x, int y) {
      return x < 2 || y < 2 || x > 61 || y > 45 ? picture.at(x, y) : value;
    });
    CHECK(largest_difference(inside, picture) < 12);
  }
}

TEST_CASE("defects: banding goes, and a picture without any stays") {
  for (const char* format : kFormats) {
    INFO(std::string(format));
    const Picture plain = noisy(scene_in(format), 4);
    const Picture faulty = banded(plain, 4);
    const Config config = removing(kBanding, format);
    CHECK(row_error(through(config, faulty), plain) < 0.2 * row_error(faulty, plain));
    CHECK(row_error(through(config, plain), plain) < 0.1);
  }
}

TEST_CASE("defects: a horizon and a gradient are not taken for banding") {
  const Picture view = Picture(kWidth, kHeight).map([](float, int, int y) {
    return 40 + 0.8 * y + (y > 50 ? 60 : 0) + (y == 90 ? 70 : 0);
  });
  const Picture plain = noisy(view, 2);
  const Config config = removing(kBanding, "gray16le");
  CHECK(row_error(through(config, plain), plain) < 0.05);
  CHECK(row_error(through(config, banded(plain, 2)), plain) < 1);
}

TEST_CASE("defects: banding of less than a code goes, and clipped samples stay clipped") {
  const Picture plain = noisy(Picture(640, 64, 100), 1);
  const Config config = removing(kBanding, "gray");
  const Picture faint = quantised(banded(plain, 0.3F), 255);
  CHECK(row_error(denoise(config, faint), plain) < 0.3 * row_error(faint, plain));

  const Picture clipped = quantised(banded(plain, 5), 255).map([](float value, int x, int) {
    return x >= 440 ? value : (x < 40 ? 0.0F : 255.0F);
  });
  const Picture result = denoise(config, clipped);
  const auto part = [](const Picture& picture, bool lit) {
    return picture.map([&](float value, int x, int) { return (x >= 440) == lit ? value : 0; });
  };
  CHECK(largest_difference(part(result, false), part(clipped, false)) == 0);
  CHECK(row_error(part(result, true), part(plain, true)) <
        0.2 * row_error(part(clipped, true), part(plain, true)));
}

Frame faulty_frame(const char* format, int width, int height) {
  Frame frame = noisy_frame(format, width, height, 3, {1, 5, true});
  const float scale = full_scale(frame);
  frame.fill([&](const Site& site) {
    if (pixel_test::random_bits(site) % 97 == 0) return scale;
    const uint32_t offset = pixel_test::random_bits({0, site.component / 2, 0, site.y}) % 16;
    const uint32_t stripe = pixel_test::random_bits({1, site.component % 2, site.x, 0}) % 16;
    return 0.3F * frame.get(site) + static_cast<float>(offset + stripe) * scale / 100;
  });
  return frame;
}

TEST_CASE("defects: removing them first and denoising gives the same bits, in any chunking") {
  const char* const formats[] = {"gray", "R12_CSI2P", "grayf32le", "SBGGR8", "SRGGB14_CSI2P"};
  const Defects choices[] = {kHotPixels, kBanding, kBoth};
  const Preset presets[] = {Preset::live, Preset::fast, Preset::balanced, Preset::paper};
  Random random(5);
  for (int round = 0; round < (kEmulated ? 5 : 150); ++round) {
    const char* const format = formats[round % 5];
    const int unit = round % 5 == 0 ? 1 : 2;
    const int width =
        (round % 4 == 0 ? random.between(1, 3) : random.between(13, kEmulated ? 20 : 70)) * unit *
        unit;
    const int height = random.between(1, round % 7 == 0 ? 3 : (kEmulated ? 20 : 40)) * unit;
    Frame input = faulty_frame(format, width, height);
    // live takes no floats.
    Config config{static_cast<uint32_t>(width), static_cast<uint32_t>(height),
                  input.geometry().format, presets[random.between(round % 5 == 2 ? 1 : 0, 3)]};
    INFO(std::string(format), " ", label(config), " round ", round);
    Config only_cleans = config;
    only_cleans.noise.kind = NoiseKind::given;
    only_cleans.remove = choices[round % 3];
    const Frame cleaned = Session(only_cleans).process(input);
    const Frame wanted = Session(config).process(cleaned);

    config.remove = only_cleans.remove;
    config.threads = static_cast<uint32_t>(random.between(1, 3));
    Session session(config);
    CHECK(session.process(input).same_bytes(wanted));
    session.denoiser.reset();
    REQUIRE(session.denoiser.prepare(input.source()).ok());
    CHECK(session.stream(input, round % 2 == 0 ? 1 : 0).same_bytes(wanted));
  }
}

TEST_CASE("defects: in colour too, and at any size") {
  const char* const formats[] = {"nv12",     "yuyv422", "bgra",       "yuv420p10le",
                                 "rgbf32le", "yuv411p", "yuv444p12le"};
  const Defects choices[] = {kBoth, kHotPixels, kBanding};
  Random random(6);
  for (int round = 0; round < (kEmulated ? 3 : 126); ++round) {
    const char* const format = formats[round % 7];
    const int width =
        round % 5 == 4 ? random.between(1, 14) : random.between(30, kEmulated ? 50 : 120);
    const int height = random.between(1, round % 4 == 3 ? 9 : 70);
    if (!pixel_test::holds(format, width, height)) continue;
    Frame input = faulty_frame(format, width, height);
    Config config = removing(choices[round % 3], format);
    config.width = static_cast<uint32_t>(width);
    config.height = static_cast<uint32_t>(height);
    INFO(std::string(format), " ", label(config), " round ", round);
    const Frame cleaned = Session(config).process(input);
    // With nothing to go by but the rows so far, the result still must not depend on their chunks.
    CHECK(Session(config).stream(input, 1).same_bytes(Session(config, 0).stream(input, 0)));

    config.preset = round % 2 == 0 && config.format.bits < 32 ? Preset::live : Preset::fast;
    config.noise = {};
    config.threads = static_cast<uint32_t>(random.between(1, 3));
    Session session(config);
    config.remove = {};
    const Frame wanted = Session(config).process(cleaned);
    CHECK(session.process(input).same_bytes(wanted));
    session.denoiser.reset();
    REQUIRE(session.denoiser.prepare(input.source()).ok());
    CHECK(session.stream(input, round % 2 == 0 ? 1 : 0).same_bytes(wanted));
  }
}

TEST_CASE("defects: alpha, and floats that mark missing data, pass through") {
  Frame input = faulty_frame("rgbaf32le", 70, 40);
  const Site hole{0, 1, 30, 20};
  input.set(hole, NAN);
  Config config = removing(kBoth, "rgbaf32le");
  config.width = 70;
  config.height = 40;
  Frame output = Session(config).process(input);
  int changed[4] = {};
  int holes = 0;
  output.for_each_site([&](const Site& site) {
    changed[site.component] += output.get(site) != input.get(site) ? 1 : 0;
    holes += std::isnan(output.get(site)) ? 1 : 0;
  });
  CHECK(changed[0] > 0);
  CHECK(changed[3] == 0);
  CHECK(std::isnan(output.get(hole)));
  CHECK(holes == 1);
}

TEST_CASE("defects: every target removes the same") {
  for (const char* format : {"gray", "SRGGB12", "nv12"}) {
    const Frame input = faulty_frame(format, 150, 60);
    Config config = removing(kBoth, format);
    config.width = 150;
    config.height = 60;
    const Frame first = Session(config).process(input);
    CHECK_FALSE(first.same_bytes(input));
    for (const detail::Target target : pixel_test::all_targets()) {
      config.simd = target.name;
      CHECK(Session(config).process(input).same_bytes(first));
    }
  }
}

TEST_CASE("defects: they add the stated latency and memory") {
  struct Cost {
    const char* format;
    uint32_t components;
    uint32_t rows;
  };
  constexpr Cost kCosts[] = {{"gray", 1, 9},      {"R12", 1, 9},          {"grayf32le", 1, 9},
                             {"SRGGB8", 4, 18},   {"SRGGB16", 4, 18},     {"nv12", 3, 24},
                             {"yuyv422", 3, 14},  {"yuv444p12le", 3, 14}, {"rgb24", 3, 14},
                             {"rgbaf32le", 4, 14}};
  for (const Cost& cost : kCosts) {
    for (const uint32_t width : {2U, 50U, 640U, 8000U}) {
      Config config{width, 64, pixel_test::format_named(cost.format)};
      Requirements without;
      Requirements with;
      REQUIRE(query(config, without).ok());
      config.remove = kBoth;
      REQUIRE(query(config, with).ok());
      const size_t bound =
          SUREBAND_REMOVE_WORKSPACE_BOUND(width, cost.components, config.format.bits);
      CHECK(with.latency_rows - without.latency_rows == cost.rows);
      CHECK(with.workspace_bytes - without.workspace_bytes <= bound);
    }
  }
}

}  // namespace
}  // namespace sureband::test
