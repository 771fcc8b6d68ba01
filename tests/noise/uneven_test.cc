// Noise that differs across the frame or between components, found or stated.
#include <algorithm>
#include <cmath>

#include "tests/support/session.h"

namespace sureband::test {
namespace {

constexpr int kWidth = kEmulated ? 168 : 392;
constexpr int kHeight = kEmulated ? 136 : 360;

template <typename Sigma>
Picture with_noise(const Picture& clean, const Sigma& sigma) {
  Random random(1);
  return clean.map(
      [&](float value, int x, int y) { return value + sigma(x, y) * random.normal(); });
}

// The PSNR that a frame would have if it were perfect outside a region.
template <typename Inside>
double psnr_in(const Picture& picture, const Picture& clean, const Inside& inside) {
  return psnr(
      picture.map([&](float value, int x, int y) { return inside(x, y) ? value : clean.at(x, y); }),
      clean);
}

float squared_radius(int x, int y) {
  const float across = 2 * static_cast<float>(x) / kWidth - 1;
  const float down = 2 * static_cast<float>(y) / kHeight - 1;
  return (across * across + down * down) / 2;
}

TEST_CASE("noise that is four times as high in the corners is removed there too") {
  const Picture clean = scene(kWidth, kHeight);
  const Picture input =
      with_noise(clean, [](int x, int y) { return 5 + 15 * squared_radius(x, y); });
  const auto corners = [&](float sigma) {
    return psnr_in(denoise(grey(Preset::balanced, sigma), input), clean,
                   [](int x, int y) { return squared_radius(x, y) > 0.7F; });
  };
  CHECK(corners(-1) > corners(17) - 1);
}

TEST_CASE("a given sigma is lowered only where the rows show less, and the report says so") {
  const Picture clean = scene(kWidth, kHeight);
  const Picture input =
      with_noise(clean, [](int, int y) { return y < kHeight / 4 ? 12.0F : 25.0F; });
  const auto below = [](int, int y) { return y >= 3 * kHeight / 8; };
  for (const Preset preset : {Preset::fast, Preset::balanced}) {
    Session session(sized(grey(preset, 25), clean));
    const double even = psnr_in(session.process(noisy(clean, 25)), clean, below);
    CHECK(session.denoiser.report().applied_sigma[0] > 24.5F);
    session.denoiser.reset();
    CHECK(psnr_in(session.stream(input), clean, below) > even - 0.2);
    CHECK(session.luma().sigma == 25);
    // The root mean square of the true levels is 22.5.
    CHECK(session.denoiser.report().applied_sigma[0] == doctest::Approx(22.7).epsilon(0.03));
    if (!kEmulated) CHECK(psnr_in(denoise(grey(preset), input), clean, below) > even - 0.6);
  }
}

TEST_CASE("a given sigma holds for doubled pixels and for coarse steps, whose values repeat") {
  const Picture clean(96, 64, 100);
  const Picture fine = noisy(clean, 10);
  const Picture doubled = fine.map([&](float, int x, int y) { return fine.at(x / 2, y / 2); });
  const Picture stepped =
      fine.map([](float value, int, int) { return 32 * std::round(value / 32); });
  CHECK(mse(denoise(grey(Preset::balanced, 20), doubled), clean) < mse(doubled, clean) / 2);
  CHECK(mse(denoise(grey(Preset::balanced, 14), stepped), clean) < mse(stepped, clean) / 4);
}

TEST_CASE("clean lettering beside a noisy inset is untouched, and the inset is denoised") {
  Random random(4);
  const Picture strokes = Picture(kWidth, kHeight).map([&](float, int x, int y) {
    return x % 4 < 3 && y % 7 < 4 && random.uniform() < 0.4F ? 1 : 0;
  });
  const auto in_inset = [](int x, int y) { return x >= kWidth / 2 && y >= kHeight / 2; };
  const Picture photo = scene(kWidth, kHeight);
  const Picture clean = quantised(photo.map([&](float value, int x, int y) {
    const float ink = strokes.at(x / 2, y / 2) + strokes.at((x + 1) / 2, y / 2);
    return in_inset(x, y) ? value : 240 - (y / 14 % 2 == 0 ? 90.0F : 15.0F) * ink;
  }),
                                  255);
  const Picture input = quantised(
      with_noise(clean, [&](int x, int y) { return in_inset(x, y) ? 10.0F : 0.0F; }), 255);
  Config config = grey(Preset::balanced);
  config.format.bits = 8;
  const Picture output = denoise(config, input);
  CHECK(psnr_in(output, clean, [&](int x, int y) { return !in_inset(x + 8, y + 8); }) > 50);
  CHECK(psnr_in(output, clean, in_inset) > psnr_in(input, clean, in_inset) + 5);
}

// The rows just below a caption do lose a little, so the frame must have many others.
TEST_CASE("a clean caption does not hold back the rest of the frame") {
  const Picture clean = scene(kEmulated ? 264 : kWidth, kEmulated ? 264 : kHeight);
  const Picture plain = quantised(noisy(clean, 15), 255);
  const Picture captioned = plain.map([](float value, int x, int y) {
    if (x < 10 || x >= 130 || y < 9 || y >= 35) return value;
    return y >= 15 && y < 29 && x % 9 < 2 ? 190.0F : 60.0F;
  });
  const auto below = [](int, int y) { return y >= 48; };
  for (const Preset preset : {Preset::fast, Preset::balanced}) {
    Config config = grey(preset);
    config.format.bits = 8;
    CHECK(psnr_in(denoise(config, captioned), clean, below) >
          psnr_in(denoise(config, plain), clean, below) - 0.5);
  }
}

TEST_CASE("sure_mse follows the output's error at any strength") {
  const Picture clean = noisy_correlated(scene(kWidth, kHeight), 10, 8);
  const Picture input = noisy(clean, 15);
  for (const float strength : {0.5F, 1.0F, 1.5F}) {
    Config config = sized(grey(Preset::balanced, 15), clean);
    config.strength.luma = strength;
    Session session(config);
    const double error = mse(session.process(input), clean);
    CHECK(session.luma().sure_mse == doctest::Approx(error).epsilon(0.15));
  }
}

TEST_CASE("each component can be given a level of its own") {
  const float sigmas[] = {12, 3, 7};
  Frame frame("yuv444p", 64, 48);
  Random random(3);
  frame.fill([&](const Site& site) {
    return std::round(128 + sigmas[site.group + site.component] * random.normal());
  });
  Config config{64, 48, {Layout::yuv444p, 8}, Preset::fast, {}, {NoiseKind::given, 7}};
  config.noise.component_sigma[0] = 12;
  config.noise.component_sigma[1] = 3;
  Session session(config);
  session.process(frame);
  for (int c = 0; c < 3; ++c) {
    CHECK(session.denoiser.report().components[c].sigma == sigmas[c]);
    CHECK(session.denoiser.report().applied_sigma[c] == doctest::Approx(sigmas[c]).epsilon(0.03));
  }
  config.noise = {};
  config.noise.component_sigma[1] = 3;
  CHECK(
      std::string(session.denoiser.set_noise(config.noise).message).find("noise.component_sigma") ==
      0);
}

TEST_CASE("a shading grid raises the noise with the gain, read noise more than shot noise") {
  constexpr float kBlack = 64;
  const auto gain = [](int x) { return 1 + 3 * static_cast<float>(x) / kWidth; };
  for (const float level : {2.0F, 900.0F}) {
    const Picture clean(kWidth, 32, kBlack + level);
    const auto sigma = [&](int x, int) { return std::sqrt(gain(x) * (2 * level + gain(x) * 100)); };
    const Picture input = with_noise(clean, sigma);
    Config config = sized(grey(Preset::balanced), clean);
    config.noise = {NoiseKind::sensor_given, 0, 2, 100, kBlack};
    const double without = mse(denoise(config, input), clean);
    float gains[] = {1, 4};
    config.noise.shading = {gains, 2, 1};
    Session session(config);
    gains[1] = -1;  // The grid has been copied.
    const double with = mse(session.process(input), clean);
    CHECK(with < without / 4);
    CHECK(with < mse(input, clean) / 8);
    CHECK(std::string(session.denoiser.set_noise(config.noise).message).find("noise.shading") == 0);
  }
}

}  // namespace
}  // namespace sureband::test
