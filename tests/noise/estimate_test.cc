// The additive noise estimate, and what must not fool it.
#include <algorithm>
#include <cmath>

#include "tests/support/session.h"

namespace sureband::test {
namespace {

constexpr int kWidth = 256;
constexpr int kHeight = kEmulated ? 128 : 256;
constexpr double kScatter = kEmulated ? 0.035 : 0.025;

ComponentReport estimate(const Picture& input, uint32_t bits = 32, const char* simd = nullptr) {
  Config config = sized(grey(Preset::fast), input);
  config.format.bits = bits;
  config.simd = simd;
  return Session(config).estimate(input).components[0];
}

double error_of(const ComponentReport& report, float sigma) {
  return std::abs(report.sigma / sigma - 1);
}

TEST_CASE("white noise is measured at any level, on every target") {
  for (const float sigma : {0.01F, 5.0F, 25.0F}) {
    const Picture clean = sigma < 1 ? Picture(kWidth, kHeight, 1) : scene(kWidth, kHeight);
    for (const detail::Target& target : pixel_test::all_targets()) {
      const ComponentReport report = estimate(noisy(clean, sigma), 32, target.name);
      CHECK(error_of(report, sigma) < kScatter);
      CHECK(report.correlation == 0);
    }
  }
}

TEST_CASE("noise that lies in the lowest frequencies is measured in full") {
  const ComponentReport report = estimate(noisy_correlated(scene(kWidth, kWidth), 10));
  CHECK(report.correlation > 0.55F);
  CHECK(error_of(report, 10) < 2 * kScatter);
}

TEST_CASE("regions without noise, and fine texture, do not fool the estimate") {
  const Picture input = noisy(scene(kWidth, kHeight), 10);
  const Picture faint = noisy(Picture(kWidth, kHeight, 90), 1, 2);
  const auto check = [&](const char* what, const auto& change) {
    INFO(std::string(what));
    CHECK(error_of(estimate(quantised(input.map(change), 255), 8), 10) < 2 * kScatter);
  };
  check("padding", [](float value, int, int y) { return y < kHeight / 2 ? 16 : value; });
  check("clipping", [](float value, int x, int) { return x > kWidth / 2 ? value + 220 : value; });
  check("a smooth overlay", [](float value, int x, int y) {
    return x < 100 ? 0.7F * static_cast<float>(x) + 0.3F * static_cast<float>(y) : value;
  });
  check("text", [](float value, int x, int y) {
    return y > kHeight / 3 ? value : x % 7 < 2 || y % 9 == 0 ? 235 : 16;
  });
  check("a cleaner inset",
        [&](float value, int x, int y) { return x < 80 ? faint.at(x, y) : value; });
  check("bars of faint noise",
        [&](float value, int x, int y) { return x < 140 ? faint.at(x, y) : value; });
  check("clipping at video black",
        [](float value, int x, int) { return std::max(value - (x < 160 ? 75.0F : 0), 16.0F); });
  check("a chequered half", [](float value, int x, int y) {
    return value + (x > kWidth / 2 ? 0.0F : (x + y) % 2 == 0 ? 25.0F : -25.0F);
  });
  check("stripes everywhere",
        [](float value, int x, int) { return value + (x % 2 == 0 ? 15.0F : -15.0F); });
  for (const float frequency : {0.5F, 0.8F, 1.3F, 2.0F}) {
    CAPTURE(frequency);
    check("waves everywhere", [=](float value, int x, int y) {
      return value + 20 * std::sin(frequency *
                                   (0.9F * static_cast<float>(x) + 0.44F * static_cast<float>(y)));
    });
  }
}

TEST_CASE("a clean picture comes out nearly untouched") {
  const Picture clean = quantised(scene(160, 96), 255);
  Config config = grey(Preset::balanced);
  config.format.bits = 8;
  CHECK(psnr(denoise(config, clean), clean) > 48);
}

TEST_CASE("clean lettering is not taken for noise") {
  Random random(4);
  const Picture strokes = Picture(80, 48).map([&](float, int x, int y) {
    return x % 5 < 4 && y % 8 < 6 && random.uniform() < 0.4F ? 1 : 0;
  });
  // Drawn at twice the size and shifted by half a pixel, which softens the edges.
  const Picture page = Picture(160, 96).map([&](float, int x, int y) {
    return 220 - 90 * (strokes.at(x / 2, y / 2) + strokes.around((x + 1) / 2, y / 2));
  });
  CHECK(estimate(page, 8).sigma == 0);
}

TEST_CASE("one flat channel does not hide the noise in the others") {
  Frame frame("rgb24", 96, 64);
  Random random(2);
  frame.fill([&](const Site& site) {
    return site.component == 0 ? 255 : std::round(100 + 15 * random.normal());
  });
  Frame output = Session({96, 64, {Layout::rgb, 8}}).process(frame);
  CHECK(mse(Picture(96, 64).map([&](float, int x, int y) {
          return output.get({0, 1, x, y});
        }),
            Picture(96, 64, 100)) < 20);
}

TEST_CASE("a quiet bar at the top does not lower a sigma that is right") {
  const Picture clean = scene(96, 96);
  const Picture quiet = noisy(clean, 0.7F);
  const Picture input = noisy(clean, 15).map(
      [&](float value, int x, int y) { return y < 56 ? quiet.at(x, y) : value; });
  const auto lower_error = [&](const Picture& picture) {
    return mse(denoise(grey(Preset::balanced, 15), picture).map([&](float value, int x, int y) {
      return y < 64 ? clean.at(x, y) : value;
    }),
               clean);
  };
  CHECK(lower_error(input) < 1.1 * lower_error(noisy(clean, 15)));
}

TEST_CASE("frames streamed at strength 0 leave the estimate as it was") {
  const Picture input = noisy(scene(96, 64), 15);
  Session video(sized(grey(Preset::fast), input));
  video.stream(input);
  const Picture wanted = video.stream(input);
  REQUIRE(video.denoiser.set_strength({0, 0}).ok());
  CHECK(video.stream(input).samples == input.samples);
  REQUIRE(video.denoiser.set_strength({}).ok());
  CHECK(video.stream(input).samples == wanted.samples);
}

TEST_CASE("correlated noise is detected and removed") {
  const Picture clean = scene(160, 128);
  const Picture input = noisy_correlated(clean, 8);
  Session session(sized(grey(Preset::balanced), input));
  CHECK(psnr(session.process(input), clean) > psnr(input, clean) + 4);
  CHECK(std::abs(session.luma().correlation - 0.67) < 0.12);
  CHECK(psnr(Session(sized(grey(Preset::balanced, 8), input)).stream(input), clean) >
        psnr(input, clean) + 3);
}

TEST_CASE("noise clipped at black or white leaves the brightness where it was") {
  for (const float level : {4.0F, 15.0F, 247.0F}) {
    const Picture input = quantised(noisy(Picture(128, 96, level), 20), 255);
    REQUIRE(std::abs(input.mean() - level) > 2);
    Config config = grey(Preset::balanced);
    config.format.bits = 8;
    CHECK(std::abs(denoise(config, input).mean() - level) < 1);
  }
}

TEST_CASE("a video's estimate is steady, and follows a change of gain within three frames") {
  const Picture clean = scene(kEmulated ? 96 : 192, 96);
  Session video(sized(grey(Preset::fast), clean));
  uint32_t seed = 0;
  for (const float sigma : {8.0F, 20.0F, 5.0F}) {
    float last = 0;
    for (int frame = 1; frame <= (kEmulated ? 4 : 10); ++frame) {
      video.stream(noisy(clean, sigma, ++seed));
      if (frame >= 3) CHECK(error_of(video.luma(), sigma) < 0.07);
      if (frame > 3) CHECK(error_of(video.luma(), last) < (kEmulated ? 0.04 : 0.02));
      last = video.luma().sigma;
    }
  }
}

TEST_CASE("a first frame that is only streamed is denoised from its own rows") {
  const Picture clean = scene(128, 96);
  const Picture input = noisy(clean, 15);
  const Config config = sized(grey(Preset::fast), input);
  CHECK(psnr(Session(config).stream(input), clean) > psnr(denoise(config, input), clean) - 1);
}

TEST_CASE("each component has a noise level and a strength of its own") {
  const float sigmas[] = {12, 4, 7};
  Frame frame("yuv444p", 128, 96);
  Random random(3);
  frame.fill([&](const Site& site) {
    return std::round(128 + sigmas[site.group + site.component] * random.normal());
  });
  Config config{128, 96, {Layout::yuv444p, 8}, Preset::fast};
  Session session(config);
  const auto grain = [&](Strength strength, int group) {
    REQUIRE(session.denoiser.set_strength(strength).ok());
    Frame output = session.process(frame);
    return std::sqrt(mse(Picture(128, 96).map([&](float, int x, int y) {
      return output.get({group, 0, x, y});
    }),
                         Picture(128, 96, 128)));
  };
  const double usual = grain({1, 1}, 0);
  for (int c = 0; c < 3; ++c)
    CHECK(error_of(session.denoiser.report().components[c], sigmas[c]) < 0.05);
  CHECK(usual < 3.5);
  CHECK(grain({0.5F, 1}, 0) == doctest::Approx(6.5).epsilon(0.1));
  CHECK(grain({2, 1}, 0) < usual);
  CHECK(grain({1, 0}, 0) == usual);
  CHECK(grain({1, 0}, 1) == doctest::Approx(4).epsilon(0.03));
}

}  // namespace
}  // namespace sureband::test
