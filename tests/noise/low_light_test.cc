// Heavy noise, as phones, surveillance cameras and microscopes deliver it.
#include <algorithm>
#include <cmath>

#include "tests/support/camera.h"
#include "tests/support/leaves.h"

namespace sureband::test {
namespace {

constexpr int kFullWidth = 264;
constexpr int kFullHeight = 200;
constexpr int kWidth = kEmulated ? 136 : kFullWidth;
constexpr int kHeight = kEmulated ? 104 : kFullHeight;

Config bytes(float sigma = -1) {
  Config config = grey(Preset::balanced, sigma);
  config.format.bits = 8;
  return config;
}

// Bright cells on a ground that gets next to no light, in photons a pixel.
Picture cells(float ground) {
  const Picture blobs = smoothed(noisy(Picture(kWidth, kHeight), 16, 3), 24);
  return blobs.map([=](float value, int, int) { return ground + 2 * std::max(value, 0.0F); });
}

Rgb patches(const float (&left)[3], const float (&right)[3], int width = kWidth,
            int height = kHeight) {
  const auto plane = [&](size_t c) {
    return Picture(width, height).map([&](float, int x, int) {
      return x < width / 2 ? left[c] : right[c];
    });
  };
  return {plane(0), plane(1), plane(2)};
}

// Of the left patch, away from its edge.
double patch_mean(const Picture& picture) {
  return Picture(picture.width / 2 - 16, picture.height)
      .map([&](float, int x, int y) { return picture.at(x, y); })
      .mean();
}

TEST_CASE("a JPEG whose quantisation is as strong as its noise is cleaned, with a sigma or not") {
  const Rgb view = colour_scene(kWidth, kHeight);
  const Picture clean = photographed(view)[1];
  const Picture input = compressed(photographed(view, 60)[1], 14);
  CHECK(gain(input, clean, bytes()) > 5);
  const auto sigma = static_cast<float>(std::sqrt(mse(input, clean)));
  Session told(sized(bytes(sigma), input));
  CHECK(psnr(told.process(input), clean) > psnr(input, clean) + 5);
  CHECK(told.denoiser.report().applied_sigma[0] > 0.9F * sigma);
}

// A smaller frame has too few sites without such a block for the meter to read it.
TEST_CASE("a codec's flat blocks are not taken for lettering") {
  const Picture clean = smoothed(scene(kFullWidth, kFullHeight), 8);
  const Picture shot = noisy(clean, 6);
  const Picture chances = noisy(Picture(kFullWidth, kFullHeight), 1, 9);
  const Picture input = quantised(shot.map([&](float value, int x, int y) {
    const int left = x / 4 * 4;
    const int top = y / 4 * 4;
    if (chances.at(left, top) < 0.8F) return value;  // Four blocks in five keep their noise.
    return (shot.at(left, top) + shot.at(left + 3, top + 3)) / 2;
  }),
                                  255);
  CHECK(gain(input, clean, bytes()) > gain(input, clean, bytes(5.5F)) - 2);
}

TEST_CASE("heavy noise is removed beside a burnt-out highlight") {
  const Rgb view = patches({60, 130, 90}, {330, 290, 330});
  CHECK(gain(photographed(view, 25), photographed(view)) > 4);
}

TEST_CASE("a few photons a pixel are denoised, and the true black level costs nothing") {
  struct Detector {
    const char* name;
    float black;
    bool has_uneven_pulses;
    int spread;
    double least_gain;
    double most_lost_to_hint;
  };
  // An intensifier's blobs are much like a texture, so the meter can vouch for only part of them.
  const Detector detectors[] = {{"multiplier", 4, true, 0, 7, 1},
                                {"counter", 0, false, 0, 7, 1},
                                {"intensifier", 4, false, 1, 2.5, 1.5}};
  const Picture light = cells(0.3F);
  for (const Detector& detector : detectors) {
    INFO(std::string(detector.name));
    Random random(2);
    const Picture pulses = light.map([&](float photons, int, int) {
      const float count = random.poisson(photons);
      return count + (detector.has_uneven_pulses ? 0.3F * std::sqrt(count) * random.normal() : 0);
    });
    const auto in_codes = [&](const Picture& photons) {
      return smoothed(photons, detector.spread).map([&](float value, int, int) {
        return detector.black + 16 * value;
      });
    };
    const Picture input = quantised(noisy(in_codes(pulses), detector.black / 8), 255);
    Config hinted = bytes();
    hinted.noise = {NoiseKind::sensor_estimated, 0, 0, 0, detector.black};
    const double unaided = gain(input, in_codes(light), bytes());
    CHECK(unaided > detector.least_gain);
    CHECK(gain(input, in_codes(light), hinted) > unaided - detector.most_lost_to_hint);
    if (kEmulated) break;
  }
}

TEST_CASE("RGB with repeated chroma is denoised as well as the 4:2:0 frame that it came from") {
  const Picture luma = fallen_leaves(kWidth, kHeight, 1);
  const Picture chroma = fallen_leaves(kWidth, kHeight, 2);
  Frame clean("yuv420p", kWidth, kHeight);
  clean.fill([&](const Site& site) {
    if (site.group == 0) return std::round(luma.at(site.x, site.y));
    const float tint = (chroma.at(2 * site.x, 2 * site.y) - 128) / 6;
    return std::round(128 + (site.group + site.component == 1 ? tint : -tint));
  });
  Random random(5);
  Frame input("yuv420p", kWidth, kHeight);
  input.fill([&](const Site& site) { return std::round(clean.get(site) + 6 * random.normal()); });
  const auto to_rgb = [](Frame frame) {
    const auto channel = [&](float of_blue, float of_red) {
      return quantised(Picture(kWidth, kHeight).map([&](float, int x, int y) {
        return frame.get({0, 0, x, y}) + of_blue * (frame.get({1, 0, x / 2, y / 2}) - 128) +
               of_red * (frame.get({2, 0, x / 2, y / 2}) - 128);
      }),
                       255);
    };
    return Rgb{channel(0, 1.402F), channel(-0.344F, -0.714F), channel(1.772F, 0)};
  };
  const Rgb as_planes = to_rgb(Session({kWidth, kHeight, {Layout::yuv420p, 8}}).process(input));
  CHECK(psnr(denoise(Config(), to_rgb(input)), to_rgb(clean)) > psnr(as_planes, to_rgb(clean)) - 1);
}

TEST_CASE("noise that is smeared along rows is removed") {
  const Picture clean = scene(kFullWidth, kFullHeight);
  const Picture white = noisy(Picture(kFullWidth, kFullHeight), 4);
  const Picture input = clean.map([&](float value, int x, int y) {
    return value + white.at(x, y) + 0.8F * (white.around(x - 1, y) + white.around(x + 1, y)) +
           0.4F * (white.around(x - 2, y) + white.around(x + 2, y));
  });
  CHECK(gain(input, clean) > 5);
}

TEST_CASE("a shadow whose noise went through a tone curve keeps its brightness and colour") {
  const Rgb view = patches({70, 85, 65}, {150, 140, 120});
  const Rgb clean = photographed(view);
  const Rgb input = photographed(view, 100);
  const Rgb output = denoise(Config(), input);
  double before = 0;
  double after = 0;
  for (size_t c = 0; c < 3; ++c) {
    before += std::abs(patch_mean(input[c]) - patch_mean(clean[c]));
    after += std::abs(patch_mean(output[c]) - patch_mean(clean[c]));
  }
  REQUIRE(before > 6);
  CHECK(after < before / 2);
}

TEST_CASE("noise that went through no tone curve keeps its mean") {
  const Rgb clean = patches({50, 70, 45}, {150, 140, 120}, kFullWidth, kFullHeight);
  for (const bool is_white : {true, false}) {
    CAPTURE(is_white);
    Rgb input = clean;
    for (uint32_t c = 0; c < 3; ++c)
      input[c] = quantised((is_white ? noisy : noisy_correlated)(clean[c], 15, c + 1), 255);
    const Rgb output = denoise(Config(), input);
    for (size_t c = 0; c < 3; ++c)
      CHECK(std::abs(patch_mean(output[c]) - patch_mean(input[c])) < 0.3);
  }
}

TEST_CASE("a clean patch keeps its colour in a frame that went through a tone curve") {
  Rgb input = photographed(patches({70, 85, 65}, {150, 140, 120}), 100);
  for (Picture& plane : input)
    plane = plane.map([](float value, int, int y) { return y < 48 ? 40 : value; });
  for (const Picture& plane : denoise(Config(), input)) CHECK(plane.at(60, 8) == 40);
}

}  // namespace
}  // namespace sureband::test
