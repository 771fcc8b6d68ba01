// The noise tracker on noise as real cameras make it: changing, repeated, streaked or compressed.
#include "tests/support/camera.h"
#include "tests/temporal/footage.h"

namespace sureband::test {
namespace {

// What two filters of nearly the same input may differ by, in dB.
constexpr double kChance = 0.5;

TEST_CASE("a history costs nothing while the gain rises or falls, or the picture fades to black") {
  const Picture scene = footage_scene();
  for (const Preset preset : both_paths()) {
    INFO("preset ", static_cast<int>(preset));
    for (const float first : {3.0F, 12.0F}) {
      if (kEmulated && first != 3) continue;
      const auto ramp = [&](int t) {
        const float share = static_cast<float>(std::clamp(t - 5, 0, 15)) / 15;
        const float sigma = first * std::pow(first == 3 ? 4.0F : 0.25F, share);
        return Shot{scene, plus(scene, sigma, unit_noise(t))};
      };
      const Playback playback = play(bytes_config(preset), 23, ramp);
      CHECK(playback.least_gain_over_alone() > -kChance);
      CHECK(playback.sigma.back() == doctest::Approx(15 - first).epsilon(0.12));
    }
    const auto fade = [&](int t) {
      const float light = 1 - static_cast<float>(std::max(t - 5, 0)) / 12;
      const Picture black(scene.width, scene.height, 16);
      return Shot{plus(black, light, scene), plus(black, light, plus(scene, 6, unit_noise(t)))};
    };
    CHECK(play(bytes_config(preset), 17, fade).least_gain_over_alone() > -kChance);
  }
}

TEST_CASE("a cut between a noisy scene and a clean one is right at once") {
  const Picture scenes[] = {footage_scene(1), footage_scene(2)};
  for (const Preset preset : both_paths()) {
    INFO("preset ", static_cast<int>(preset));
    const auto cuts = [&](int t) {
      const int which = t / 5 % 2;
      return Shot{scenes[which], plus(scenes[which], which == 0 ? 14 : 1, unit_noise(t))};
    };
    const Playback playback = play(bytes_config(preset), 12, cuts);
    CHECK(playback.least_gain_over_alone() > -kChance);
    CHECK(playback.sigma[5] < 2);
    CHECK(playback.sigma[10] == doctest::Approx(14).epsilon(0.15));
  }
}

TEST_CASE("a cut to more noise is followed, though the detail's level stays as it was") {
  const Picture plain = footage_scene(2).map([](float value, int, int) { return 90 + value / 4; });
  const Picture grainy =
      plus(plain.map([](float value, int, int) { return 300 - value; }), 9, unit_noise(900));
  const auto cut = [&](int t) {
    if (t < 6) return Shot{grainy, plus(grainy, 3, unit_noise(t))};
    return Shot{plain, plus(plain, 9.5F, unit_noise(t))};
  };
  CHECK(play(bytes_config(Preset::live), 12, cut).sigma.back() ==
        doctest::Approx(9.5).epsilon(0.15));
}

TEST_CASE("the picture does not trail a slow fade under coloured noise") {
  const Picture scene = fallen_leaves(kFullFootageWidth, kFullFootageHeight, 1);
  for (const Preset preset : both_paths()) {
    INFO("preset ", static_cast<int>(preset));
    Session session(with_history(sized(bytes_config(preset), scene)));
    for (int t = 0; t < 10; ++t) {
      const Picture clean = scene.map(
          [&](float value, int, int) { return 0.7F * value + 50 - 2 * static_cast<float>(t); });
      const Picture white =
          noisy(Picture(scene.width, scene.height), 1, static_cast<uint32_t>(t + 1));
      const Picture input = quantised(plus(clean, 9, smeared(white, 2, 2)), 255);
      const double lag = session.process(input).mean() - input.mean();
      if (t >= 6) CHECK(std::abs(lag) < 1);
    }
  }
}

TEST_CASE("a grey sensor's noise keeps its measured spectrum with a history") {
  const Picture scene = footage_scene().map([](float value, int, int) { return 60 + value / 2; });
  for (const Preset preset : both_paths()) {
    INFO("preset ", static_cast<int>(preset));
    Config config = bytes_config(preset);
    config.noise = {NoiseKind::sensor_estimated, 0, 0, 0, 0};
    const auto smoothed = [&](int t) {
      return Shot{scene, plus(scene, 10, smeared(unit_noise(t), 2, 2))};
    };
    CHECK(play(config, 5, smoothed).least_gain_over_alone() > -kChance);
  }
}

TEST_CASE("noise that starts in chroma alone is removed from its first frame") {
  const Picture scene = footage_scene();
  for (const Preset preset : both_paths()) {
    INFO("preset ", static_cast<int>(preset));
    Config config = with_history(bytes_config(preset));
    config.format.layout = Layout::nv12;
    Session session(config);
    Random random(1);
    Frame frame("nv12", scene.width, scene.height);
    for (int t = 0; t < 7; ++t) {
      frame.fill([&](const Site& site) {
        return std::round(site.group == 0 ? scene.at(site.x, site.y) + 6 * random.normal()
                                          : 128 + (t < 5 ? 0 : 8 * random.normal()));
      });
      Frame output = session.process(frame);
      double errors[2] = {};
      frame.for_each_site([&](const Site& site) {
        errors[0] += site.group == 0 ? 0 : std::pow(frame.get(site) - 128, 2);
        errors[1] += site.group == 0 ? 0 : std::pow(output.get(site) - 128, 2);
      });
      CHECK(errors[1] <= 0.2 * errors[0]);
    }
  }
}

TEST_CASE("a frame that repeats gives the last output again, and costs later frames nothing") {
  const Picture scene = footage_scene();
  for (const Preset preset : both_paths()) {
    INFO("preset ", static_cast<int>(preset));
    Session once(with_history(bytes_config(preset)));
    Session thrice(with_history(bytes_config(preset)));
    for (int t = 0; t < (kEmulated ? 4 : 12); ++t) {
      const Picture input = quantised(plus(scene, 8, unit_noise(t)), 255);
      const Picture output = thrice.process(input);
      // Rounding may tip a sample or two by one code.
      for (int again = 0; again < 2; ++again)
        CHECK(mse(thrice.process(input), output) * kFootageWidth * kFootageHeight < 2.5);
      CHECK(psnr(output, scene) > psnr(once.process(input), scene) - 0.1);
    }
  }
}

TEST_CASE("a history costs nothing under a fixed pattern") {
  const Picture scene = footage_scene();
  for (const Preset preset : both_paths()) {
    for (const float fresh : {5.0F, 2.0F}) {
      if (kEmulated && fresh != 5) continue;
      INFO("preset ", static_cast<int>(preset), ", fresh noise ", fresh);
      const Picture marked = plus(scene, 5, unit_noise(1000));
      const auto shoot = [&](int t) { return Shot{scene, plus(marked, fresh, unit_noise(t))}; };
      CHECK(play(bytes_config(preset), kEmulated ? 10 : 24, shoot).least_gain_over_alone() >
            -kChance);
    }
  }
}

TEST_CASE("noise that is correlated along rows alone is measured and removed") {
  const Picture scene = footage_scene();
  for (const Preset preset : both_paths()) {
    INFO("preset ", static_cast<int>(preset));
    const auto shoot = [&](int t) {
      return Shot{scene, plus(scene, 6, smeared(unit_noise(t), 4, 1))};
    };
    const Playback playback = play(bytes_config(preset), 14, shoot);
    CHECK(playback.sigma.back() == doctest::Approx(6).epsilon(0.12));
    CHECK(playback.last_gain() > 7);
  }
}

TEST_CASE("a still scene converges under a codec's noise and flicker") {
  const Picture scene = footage_scene();
  const auto shoot = [&](int t) { return compressed(plus(scene, 5, unit_noise(t)), 12); };
  // A codec has an error that is the same in every frame, so the mean of later ones is the truth.
  Picture mean(scene.width, scene.height);
  for (int t = 100; t < 164; ++t) mean = plus(mean, 1.0F / 64, shoot(t));
  for (const Preset preset : both_paths()) {
    for (const float flicker : {0.0F, 2.0F}) {
      if (kEmulated && flicker == 0) continue;
      INFO("preset ", static_cast<int>(preset), ", flicker ", flicker);
      const auto lit = [&](int t) {
        const Picture light(scene.width, scene.height, std::sin(2.2F * static_cast<float>(t)));
        return Shot{plus(mean, flicker, light), plus(shoot(t), flicker, light)};
      };
      CHECK(play(bytes_config(preset), 16, lit).last_gain() > (preset == Preset::live ? 3.5 : 6));
    }
  }
}

TEST_CASE("a stated sigma is kept, and takes its colour from the frames") {
  const Picture scene = footage_scene();
  for (const Preset preset : both_paths()) {
    INFO("preset ", static_cast<int>(preset));
    Session session(with_history(bytes_config(preset, 9)));
    for (int t = 0; t < 5; ++t)
      session.process(quantised(plus(scene, 9, smeared(unit_noise(t), 2, 2)), 255));
    CHECK(session.luma().sigma == 9);
    CHECK(session.luma().correlation == doctest::Approx(0.5).epsilon(0.1));
  }
}

TEST_CASE("looking at a frame again, or measuring another, does not age the tracker") {
  for (const Preset preset : both_paths()) {
    INFO("preset ", static_cast<int>(preset));
    Session plain(with_history(bytes_config(preset)));
    Session curious(with_history(bytes_config(preset)));
    const Picture other = quantised(plus(footage_scene(2), 20, unit_noise(99)), 255);
    for (uint32_t t = 1; t < 6; ++t) {
      Frame frame = noisy_frame("gray", kFootageWidth, kFootageHeight, t);
      for (int i = 0; i < 2; ++i) REQUIRE(curious.denoiser.prepare(frame.source()).ok());
      curious.estimate(other);
      CHECK(curious.process(frame).same_bytes(plain.process(frame)));
    }
  }
}

TEST_CASE("live's meter rests for 15 frames in 16, unless the noise changes") {
  Session session(with_history(bytes_config(Preset::live)));
  // The probes measure nothing in the top and bottom rows, so only the meter can see the noise
  // there change.
  const auto reported = [&](float sigma, float at_ends) {
    session.process(quantised(unit_noise(static_cast<int>(sigma)).map([&](float unit, int, int y) {
      return 128 + unit * (y < 6 || y >= kFootageHeight - 6 ? at_ends : sigma);
    }),
                              255));
    return session.luma().sigma;
  };
  const float first = reported(8, 8);
  for (int t = 1; t < 16; ++t) CHECK(reported(8, 8 + static_cast<float>(t) / 2) == first);
  CHECK(reported(8, 16) != first);
  CHECK(reported(20, 20) > 2 * first);
}

// 12-bit Bayer video with a variance of light + 4, whose detail is as sharp as its samples.
class RawVideo {
 public:
  static constexpr float kBlack = 256;

  RawVideo(Preset preset, const Noise& noise) : session_(config(preset, noise)) {}

  // Returns the gain in dB.
  double play(float exposure) {
    const auto light = [&](const Site& site) {
      const float value =
          scene_.around(2 * site.x + site.component % 2, 2 * site.y + site.component / 2);
      return exposure * 3000 * std::pow(value / 255, 3.0F) * (site.component % 3 == 0 ? 0.55F : 1);
    };
    Frame frame("SRGGB12", kWidth, kHeight);
    frame.fill([&](const Site& site) {
      return std::round(kBlack + light(site) + std::sqrt(light(site) + 4) * random_.normal());
    });
    Frame output = session_.process(frame);
    double errors[2] = {};
    frame.for_each_site([&](const Site& site) {
      errors[0] += std::pow(frame.get(site) - kBlack - light(site), 2);
      errors[1] += std::pow(output.get(site) - kBlack - light(site), 2);
    });
    return 10 * std::log10(errors[0] / errors[1]);
  }

  [[nodiscard]] float shot() const { return session_.denoiser.report().shot; }

 private:
  // A smaller mosaic has room for too few probes, so this holds under emulation too.
  static constexpr int kWidth = 224;
  static constexpr int kHeight = 160;

  static Config config(Preset preset, const Noise& noise) {
    Config config{kWidth, kHeight, {Layout::rggb, 12}, preset};
    config.noise = noise;
    return with_history(config);
  }

  Picture scene_ = plus(footage_scene(), 1.5F, unit_noise(1000));
  Random random_{1};
  Session session_;
};

TEST_CASE("sharp raw video is within 1 dB of being told its noise, and steady as it brightens") {
  for (const Preset preset : both_paths()) {
    INFO("preset ", static_cast<int>(preset));
    RawVideo blind(preset, {NoiseKind::sensor_estimated, 0, 0, 0, RawVideo::kBlack});
    RawVideo told(preset, {NoiseKind::sensor_given, 0, 1, 4, RawVideo::kBlack});
    for (int t = 0; t < 28; ++t) {
      INFO("frame ", t);
      const float exposure = std::pow(0.9F, static_cast<float>(std::min(27 - t, 12)));
      const double lost = told.play(exposure) - blind.play(exposure);
      if (t < 15) continue;
      CHECK(lost < 1);
      CHECK(blind.shot() == doctest::Approx(1).epsilon(0.1));
    }
  }
}

}  // namespace
}  // namespace sureband::test
