// Signal-dependent noise.
#include <cmath>

#include "tests/support/leaves.h"
#include "tests/support/session.h"

namespace sureband::test {
namespace {

constexpr float kBlack = 256;

Picture exposed(const Picture& light, float shot, float read, uint32_t seed = 1) {
  Random random(seed);
  return light.map([&](float level, int, int) {
    const float photons = random.poisson(level / shot);
    return kBlack + shot * photons + std::sqrt(read) * random.normal();
  });
}

Config sensor(float shot, float read) {
  Config config = grey(Preset::balanced);
  config.noise = {NoiseKind::sensor_given, 0, shot, read, kBlack};
  return config;
}

Picture steps_of_light(int width, int height) {
  return Picture(width, height).map([=](float, int x, int) { return 12 << (x * 8 / width); });
}

TEST_CASE("shadows keep their mean, even below one photon a pixel") {
  for (const float read : {0.0F, 30.0F, 400.0F, 4000.0F}) {
    for (const float photons : {0.2F, 1.0F, 4.0F, 30.0F}) {
      INFO("read ", read, ", photons ", photons);
      const Picture input = exposed(Picture(kEmulated ? 48 : 128, 64, 16 * photons), 16, read);
      const Picture output = denoise(sensor(16, read), input);
      // The plain inverse would be a quarter of a photon low.
      CHECK(std::abs(output.mean() - input.mean()) / 16 <
            0.06 + 0.01 * std::sqrt(photons + read / 256));
      const Picture truth(input.width, input.height, kBlack + 16 * photons);
      CHECK(mse(output, truth) < mse(input, truth) / 4);
    }
  }
}

TEST_CASE("the model is estimated from the picture, also when the black level is not given") {
  const Picture input = exposed(steps_of_light(256, 192), 6, 80);
  for (const float black : {kBlack, 0.0F}) {
    Config config = sized(grey(Preset::fast), input);
    config.noise = {NoiseKind::sensor_estimated, 0, 0, 0, black};
    const Report report = Session(config).estimate(input);
    CHECK(report.shot == doctest::Approx(6).epsilon(0.08));
    CHECK(report.shot * (kBlack + 20 - black) + report.read == doctest::Approx(200).epsilon(0.15));
  }
}

TEST_CASE("the model can change between frames") {
  const Picture light = steps_of_light(64, 32);
  Session video(sized(sensor(2, 10), light));
  video.process(exposed(light, 2, 10));
  REQUIRE(video.denoiser.set_noise(sensor(20, 300).noise).ok());
  const Picture input = exposed(light, 20, 300);
  CHECK(video.process(input).samples == denoise(sensor(20, 300), input).samples);
}

TEST_CASE("a sharp raw frame at low gain is not made worse") {
  constexpr int kSide = kEmulated ? 128 : 256;
  const Picture near = fallen_leaves(2 * kSide, 2 * kSide, 7);
  const Picture light = Picture(kSide, kSide).map([&](float, int x, int y) {
    const float tone = near.at(2 * x, 2 * y) / 255;
    return (x % 2 == y % 2 ? 1600.0F : 3000.0F) * tone * tone;
  });
  const Picture input = quantised(exposed(light, 1, 4), 4095);
  const Picture clean = light.map([](float level, int, int) { return kBlack + level; });
  Frame frame("SRGGB12", kSide, kSide);
  frame.fill([&](const Site& site) {
    return input.at(2 * site.x + site.component % 2, 2 * site.y + site.component / 2);
  });
  for (const Preset preset : {Preset::live, Preset::balanced}) {
    Config config{kSide, kSide, {Layout::rggb, 12}, preset};
    config.noise.black_level = kBlack;
    Frame result = Session(config).process(frame);
    const Picture output = input.map([&](float, int x, int y) {
      return result.get({0, x % 2 + 2 * (y % 2), x / 2, y / 2});
    });
    CHECK(psnr(output, clean) > psnr(input, clean) - 0.2);
  }
}

TEST_CASE("a Bayer frame keeps each colour's mean, and its saturated half stays saturated") {
  const float levels[] = {40, 400, 400, 120};
  for (const float white : {4095.0F, 3900.0F}) {
    Frame frame("SGRBG12", 192, 128);
    Random random(1);
    frame.fill([&](const Site& site) {
      const float photons = random.poisson(levels[site.component] / 16);
      return site.x >= 48 ? white : std::round(kBlack + 16 * photons + 8 * random.normal());
    });
    Config config{192, 128, {Layout::grbg, 12}};
    config.noise.black_level = kBlack;
    Frame output = Session(config).process(frame);
    for (int c = 0; c < 4; ++c) {
      const auto part = [c](Frame& whole, int left) {
        return Picture(32, 64).map([&](float, int x, int y) {
          return whole.get({0, c, left + x, y});
        });
      };
      const Picture truth(32, 64, kBlack + levels[c]);
      CHECK(std::abs(part(output, 0).mean() - part(frame, 0).mean()) < 1.5);
      CHECK(mse(part(output, 0), truth) < mse(part(frame, 0), truth) / 6);
      CHECK(largest_difference(part(output, 64), Picture(32, 64, white)) == 0);
    }
  }
}

}  // namespace
}  // namespace sureband::test
