// What cameras deliver, and what only looks like noise, with no hint given.
#include <algorithm>
#include <cmath>

#include "tests/support/camera.h"
#include "tests/support/leaves.h"

namespace sureband::test {
namespace {

// The meter is warier of a frame with few sites, so gains are measured at the full size.
constexpr int kFullWidth = 264;
constexpr int kFullHeight = 200;
constexpr int kWidth = kEmulated ? 136 : kFullWidth;
constexpr int kHeight = kEmulated ? 104 : kFullHeight;

TEST_CASE("an ISP's output gains by day, indoors and at night") {
  const Rgb view = colour_scene(kFullWidth, kFullHeight);
  const Rgb clean = photographed(view);
  if (!kEmulated) {
    CHECK(gain(photographed(view, 8000), clean) > 5);
    CHECK(gain(photographed(view, 800), clean) > 7);
  }
  CHECK(gain(photographed(view, 150), clean) > 7);
}

TEST_CASE("a compressed picture gains, even where little of its noise is left") {
  const Rgb view = colour_scene(kFullWidth, kFullHeight);
  const Picture clean = photographed(view)[1];
  for (const float photons : {600.0F, 6000.0F}) {
    Config config = grey(Preset::balanced);
    config.format.bits = 8;
    CHECK(gain(compressed(photographed(view, photons)[1], 2), clean, config) > 2);
  }
}

TEST_CASE("fine texture under little noise is not taken for more") {
  const Picture flat(kWidth, kHeight);
  const Picture fine = noisy(flat, 1, 5);
  const Picture rough = smoothed(noisy(flat, 7, 6), 1);
  const Picture contrast = smoothed(noisy(flat, 7, 7), 8);
  const Picture gravel = contrast.map([&](float log, int x, int y) {
    return 120 + 5 * std::exp(log) * (fine.at(x, y) + rough.at(x, y));
  });
  CHECK(gain(noisy(gravel, 3), gravel) > -0.5);
  const Picture cloth = scene(kWidth, kHeight).map([](float value, int x, int y) {
    const auto u = static_cast<float>(x);
    const auto v = static_cast<float>(y);
    return value + (x > kWidth / 2 && y > kHeight / 2
                        ? 25 * std::sin(2.1F * u + 0.9F * v + 0.003F * u * v)
                        : 0);
  });
  CHECK(gain(noisy(cloth, 3), cloth) >
        gain(noisy(cloth, 3), cloth, grey(Preset::balanced, 3)) - 0.3);
}

TEST_CASE("a frame that is full of fine, even texture loses little") {
  // Leaves from afar, most of them two or three pixels across.
  const Picture near = smoothed(fallen_leaves(3 * kWidth, 3 * kHeight, 5), 1);
  const Picture far =
      Picture(kWidth, kHeight).map([&](float, int x, int y) { return near.at(3 * x, 3 * y); });
  for (const float sigma : {3.0F, 5.0F}) CHECK(gain(noisy(far, sigma), far) > -1.5);
}

TEST_CASE("a crowded star field loses nothing") {
  Random random(6);
  const Picture sky = smoothed(Picture(kWidth, kHeight).map([&](float, int, int) {
    return 1000 + (random.uniform() < 0.07F ? std::min(600 / random.uniform(), 1e5F) : 0);
  }),
                               2);
  CHECK(gain(noisy(sky, 15), sky) > -0.5);
}

TEST_CASE("a microscope's photon noise is found without being named") {
  // A smaller frame has too few sites at each brightness, so emulators get this one too.
  const Picture blobs = smoothed(noisy(Picture(264, 200), 16, 3), 40);
  const Picture light =
      blobs.map([](float log, int, int) { return std::min(25 * std::exp(log), 220.0F); });
  Random random(2);
  const Picture input = light.map(
      [&](float level, int, int) { return 3 * random.poisson(level / 3) + random.normal(); });
  Config told = grey(Preset::balanced);
  told.noise = {NoiseKind::sensor_given, 0, 3, 1};
  CHECK(gain(input, light) > gain(input, light, told) - 1.1);
}

TEST_CASE("noise that is independent in red, green and blue is filtered on their mean") {
  const Picture clean = quantised(fallen_leaves(kWidth, kHeight, 1), 255);
  Rgb input{clean, clean, clean};
  for (uint32_t c = 0; c < 3; ++c) input[c] = quantised(noisy(clean, 10, c + 1), 255);
  const auto mean_of = [](const Rgb& rgb) {
    return rgb[0].map(
        [&](float red, int x, int y) { return (red + rgb[1].at(x, y) + rgb[2].at(x, y)) / 3; });
  };
  const Picture as_grey = denoise(grey(Preset::balanced), mean_of(input));
  CHECK(psnr(mean_of(denoise(Config(), input)), clean) > psnr(as_grey, clean) - 0.15);
}

TEST_CASE("a picture in one colour alone is denoised") {
  const Picture clean = quantised(scene(96, 80), 255);
  const Picture black(96, 80);
  for (size_t c = 0; c < 3; ++c) {
    Rgb input{black, black, black};
    Rgb wanted = input;
    input[c] = quantised(noisy(clean, 10), 255);
    wanted[c] = clean;
    CHECK(gain(input, wanted) > 6);
  }
}

TEST_CASE("the DCT's coarse scale takes out blotches that fast leaves") {
  const Picture flat(kWidth, kHeight, 100);
  const Picture input = noisy_correlated(flat, 12);
  const auto blotches = [&](Preset preset) {
    return mse(smoothed(denoise(grey(preset), input), 20), flat);
  };
  const double of_fast = blotches(Preset::fast);
  CHECK(blotches(Preset::balanced) < 0.5 * of_fast);
  if (!kEmulated) CHECK(blotches(Preset::best) < 0.5 * of_fast);
}

TEST_CASE("SURE moves the weights on coloured noise, toward the candidate that suits the picture") {
  // Sharp edges that curve suit the bilateral filter. Waves suit the DCT, as do edges along its
  // axes.
  const Picture discs = Picture(kWidth, kHeight).map([](float, int x, int y) {
    return y >= kHeight / 3 && std::hypot(x % 23 - 11, y % 19 - 9) < 7 ? 70 : 170;
  });
  const Picture waves = discs.map([](float, int x, int y) {
    return y < kHeight / 3
               ? 120
               : 120 + 20 * std::sin(0.9F * static_cast<float>(x) + 0.4F * static_cast<float>(y));
  });
  const auto bilateral_weight = [](const Picture& clean) {
    Session session(sized(grey(Preset::balanced, 6), clean));
    session.process(noisy_correlated(clean, 6));
    REQUIRE(session.luma().correlation > 0.4F);
    return session.luma().weights[0];
  };
  CHECK(bilateral_weight(discs) > bilateral_weight(waves) + 0.1F);
}

}  // namespace
}  // namespace sureband::test
