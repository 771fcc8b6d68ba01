// SURE and the weight policies, on pictures.
#include <algorithm>
#include <cmath>

#include "tests/support/session.h"

namespace sureband::test {
namespace {

TEST_CASE("SURE is unbiased over seeds") {
  const Picture clean = scene(96, 64);
  for (const detail::Target& target : pixel_test::all_targets()) {
    for (const Engine engine : {Engine::direct, Engine::recursive}) {
      Config config = sized(grey(Preset::paper, 20), clean);
      config.simd = target.name;
      config.paper = {Filter::wbf, engine, Kernel::fitted, 1.3F, 25};
      Session session(config);
      double excess = 0;
      double error = 0;
      constexpr uint32_t kSeeds = kEmulated ? 2 : 16;
      for (uint32_t seed = 0; seed < kSeeds; ++seed) {
        const Picture input = noisy(clean, 20, seed);
        const double actual = mse(session.process(input), clean);
        // How far this draw's noise power is from 400 moves SURE alone, so it is taken out.
        excess += session.luma().sure_mse - (mse(input, clean) - 400) - actual;
        error += actual;
      }
      INFO(label(config));
      CHECK(std::abs(excess / error) < (kEmulated ? 0.12 : 0.05));
    }
  }
}

TEST_CASE("`previous` weights come from the frame before, or from prepare(), or from the prior") {
  const Picture first = noisy(scene(48, 40), 20);
  const Picture second = noisy(Picture(48, 40, 100), 20, 2);
  for (const Preset preset : {Preset::paper, Preset::fast}) {
    Config config = sized(grey(preset, 20), first);
    config.weights = Weights::frame;
    Session by_frame(config);
    const Picture wanted = by_frame.process(first);
    const float first_weight = by_frame.luma().weights[0];
    by_frame.process(second);
    REQUIRE(by_frame.luma().weights[0] != first_weight);

    config.weights = Weights::previous;
    Session video(config);
    CHECK(video.process(first).samples == wanted.samples);
    video.process(second);
    CHECK(video.luma().weights[0] == first_weight);
    video.stream(first);
    CHECK(video.luma().weights[0] == by_frame.luma().weights[0]);
    video.denoiser.reset();
    CHECK(psnr(video.stream(first), wanted) > 30);
    CHECK(video.luma().weights[0] != first_weight);
  }
}

TEST_CASE("a black frame teaches nothing to the weights or the tuning") {
  const Picture input = noisy(scene(24, 24), 20);
  Config config = sized(grey(Preset::paper, 20), input);
  config.weights = Weights::previous;
  config.paper.sigma_s = 1;
  config.paper.tune = true;
  const Picture wanted = denoise(config, input);
  Session video(config);
  video.process(Picture(24, 24));
  video.process(input);  // Shows that there is now something to tune on.
  CHECK(video.process(input).samples == wanted.samples);
  video.process(Picture(24, 24));
  CHECK(video.process(input).samples == wanted.samples);
}

TEST_CASE("a blank frame or a title card teaches nothing to `previous` weights") {
  const Picture input = noisy(scene(48, 40), 20);
  const Picture card =
      input.map([](float, int x, int y) { return x / 8 == 2 && y / 8 == 2 ? 40 : 0; });
  Config config = sized(grey(Preset::fast, 20), input);
  config.weights = Weights::previous;
  for (const Picture& first : {Picture(48, 40), card}) {
    Session whole(config);
    whole.process(first);
    CHECK(whole.process(input).samples == denoise(config, input).samples);
    Session streamed(config);
    streamed.process(first);
    CHECK(streamed.stream(input).samples == Session(config).stream(input).samples);
  }
}

TEST_CASE("local weights beat one set for the frame, and leave no seam") {
  const Picture clean = scene(kEmulated ? 128 : 256, kEmulated ? 64 : 192);
  const Picture input = noisy(clean, 20);
  Config config = grey(Preset::balanced, 20);
  const Picture local = denoise(config, input);
  config.weights = Weights::frame;
  CHECK(psnr(local, clean) > psnr(denoise(config, input), clean));

  // A seam would make the steps across the borders of cells larger than those elsewhere.
  const Picture flat =
      denoise(grey(Preset::balanced, 20), noisy(Picture(clean.width, clean.height, 100), 20));
  for (const int down : {0, 1}) {
    const Picture steps = flat.map([&](float value, int x, int y) {
      return std::abs(value - flat.around(x - 1 + down, y - down));
    });
    const auto at_phase = [&](int phase) {
      return steps
          .map([&](float step, int x, int y) {
            return (down == 1 ? y : x) % 16 == phase ? step : 0;
          })
          .mean();
    };
    CHECK(at_phase(0) < 1.2 * (at_phase(4) + at_phase(12)) / 2);
  }
}

TEST_CASE("a sigma that is twice too high only smooths a little too much") {
  const Picture clean = scene(128, 96);
  const Picture input = noisy(clean, 15);
  for (const Preset preset : {Preset::fast, Preset::balanced}) {
    Session session(sized(grey(preset, 30), input));
    CHECK(psnr(session.process(input), clean) > psnr(denoise(grey(preset, 15), input), clean) - 1);
    const ComponentReport report = session.luma();
    CHECK(report.sigma == 30);
    REQUIRE(report.weight_count == 3);
    CHECK(report.weights[0] + report.weights[1] + report.weights[2] == doctest::Approx(1));
    CHECK(std::min({report.weights[0], report.weights[1], report.weights[2]}) >= 0);
  }
}

TEST_CASE("tuning by SURE improves on the default sigmas") {
  const Picture clean = scene(kEmulated ? 40 : 96, kEmulated ? 32 : 96);
  const Picture input = noisy(clean, 10);
  Config config = sized(grey(Preset::paper, 10), input);
  Session untuned(config);
  const Picture plain = untuned.process(input);
  CHECK(untuned.luma().sigma_s == 2.5F);
  CHECK(untuned.luma().sigma_r == 7.5F);
  config.paper.tune = true;
  Session tuned(config);
  CHECK(psnr(tuned.process(input), clean) > psnr(plain, clean) + 0.1);
  CHECK(tuned.luma().sure_mse < untuned.luma().sure_mse);
}

}  // namespace
}  // namespace sureband::test
