// What a single picture holds besides noise, and must keep: patterns, text, masks, light and holes.
#include <algorithm>
#include <cmath>

#include "tests/support/session.h"

namespace sureband::test {
namespace {

constexpr int kWidth = kEmulated ? 168 : 296;
constexpr int kHeight = kEmulated ? 104 : 200;
constexpr Preset kPresets[] = {Preset::live, kEmulated ? Preset::fast : Preset::balanced};

Config integers(Preset preset, uint32_t bits, float sigma = -1) {
  Config config = grey(preset, sigma);
  config.format.bits = bits;
  return config;
}

Picture text() {
  Random random(4);
  const Picture strokes = Picture(kWidth, kHeight).map([&](float, int x, int y) {
    return x % 5 < 4 && y % 8 < 6 && random.uniform() < 0.4F ? 1 : 0;
  });
  return strokes.map([&](float, int x, int y) {
    return 220 - 90 * (strokes.at(x / 2, y / 2) + strokes.at((x + 1) / 2, y / 2));
  });
}

TEST_CASE("netting and text that fill the frame come out no worse") {
  const Picture netting = Picture(kWidth, kHeight).map([](float, int x, int y) {
    const float thread = std::max(
        {std::cos(0.63F * static_cast<float>(x)), std::cos(0.58F * static_cast<float>(y)), 0.0F});
    return 50 + 150 * thread * thread;
  });
  for (const Picture& clean : {netting, text()}) {
    const Picture input = quantised(noisy(clean, 3), 255);
    for (const Preset preset : kPresets)
      CHECK(mse(denoise(integers(preset, 8), input), clean) < 1.3 * mse(input, clean));
  }
}

TEST_CASE("a picture of two values keeps its bits, even if it is dithered") {
  for (const float high : {1.0F, 255.0F}) {
    Random random(1);
    const Picture input = scene(kWidth, kHeight).map([&](float value, int, int) {
      return 255 * random.uniform() < value ? high : 0;
    });
    for (const Preset preset : kPresets)
      CHECK(denoise(integers(preset, 8), input).samples == input.samples);
  }
}

Picture photon_counts(float photons) {
  Random random(3);
  return scene(kWidth, kHeight).map([&](float value, int, int) {
    return random.poisson(photons * value / 128);
  });
}

TEST_CASE("photon counts keep their light when the sensor's line is stated") {
  for (const float size : {1.0F, 64.0F}) {
    const Picture input = photon_counts(0.2F).map([=](float n, int, int) { return size * n; });
    Config config = integers(kPresets[1], 16);
    config.noise = {NoiseKind::sensor_given, 0, size, 0, 0};
    CHECK(std::abs(denoise(config, input).mean() / input.mean() - 1) < 0.04);
  }
}

TEST_CASE("live adds no light to a 16-bit mosaic of photon counts") {
  const Picture counts = photon_counts(0.5F);
  Frame frame("SRGGB16", kWidth, kHeight);
  frame.fill([&](const Site& site) {
    return counts.at(2 * site.x + site.component % 2, 2 * site.y + site.component / 2);
  });
  Frame output = Session({kWidth, kHeight, {Layout::rggb, 16}, Preset::live}).process(frame);
  double added = 0;
  frame.for_each_site([&](const Site& site) { added += output.get(site) - frame.get(site); });
  CHECK(std::abs(added) < 0.04 * counts.mean() * kWidth * kHeight);
}

TEST_CASE("counts of a photon or less keep their light, whatever a photon's size in codes") {
  for (const float photons : {0.2F, 0.7F}) {
    const Picture light =
        scene(kWidth, kHeight).map([=](float value, int, int) { return photons * value / 128; });
    Random random(3);
    const Picture counts = light.map([&](float mean, int, int) { return random.poisson(mean); });
    for (const float size : {1.0F, 64.0F}) {
      const auto in_codes = [=](float value, int, int) { return size * value; };
      const Picture input = counts.map(in_codes);
      for (const Preset preset : kPresets) {
        INFO(photons, " photons of ", size, " codes, preset ", static_cast<int>(preset));
        const Picture output = denoise(integers(preset, 16), input);
        CHECK(std::abs(output.mean() / input.mean() - 1) < 0.04);
        const double most = size > 1 ? 0.2 : 1;
        CHECK(mse(output, light.map(in_codes)) <= most * mse(input, light.map(in_codes)));
      }
    }
  }
}

bool is_hole(int x, int y) {
  return (7 * x + 13 * y) % 97 == 0 || (x > 30 && x < 75 && y > 20 && y < 50);
}

// Through whole frames, streamed rows and threads, which must agree. Holes are given as `mark`.
void check_holes(Config config, const Picture& clean, const Picture& shot, float mark) {
  const auto with_holes = [](const Picture& picture, float value) {
    return picture.map([=](float sample, int x, int y) { return is_hole(x, y) ? value : sample; });
  };
  const auto marks_as = [=](float value) {
    return [=](float sample, int, int) {
      return std::isnan(sample) || sample == mark ? value : sample;
    };
  };
  const Picture input = with_holes(shot, mark);
  config = sized(config, input);
  const Picture output = Session(config).process(input).map(marks_as(-1));
  CHECK(output.samples ==
        with_holes(output.map([](float value, int, int) { return std::abs(value); }), -1).samples);
  CHECK(mse(output, with_holes(clean, -1)) < mse(shot, clean) / 2);
  if (config.noise.kind == NoiseKind::given && config.preset == Preset::live)
    CHECK(Session(config).stream(input).map(marks_as(-1)).samples == output.samples);
  config.threads = 3;
  CHECK(Session(config).process(input).map(marks_as(-1)).samples == output.samples);
}

TEST_CASE("NaNs, and the zeros of a depth map, stay where they are while the rest is denoised") {
  const Picture clean =
      scene(kWidth, kHeight).map([](float value, int, int) { return 2000 + value; });
  const Picture shot = quantised(noisy(clean, 12), 65535);
  for (const float sigma : {-1.0F, 12.0F}) {
    CAPTURE(sigma);
    check_holes(grey(Preset::fast, sigma), clean, shot, NAN);
    for (const Preset preset : kPresets) check_holes(integers(preset, 16, sigma), clean, shot, 0);
  }
}

// Returns the dB gained by the samples whose true codes lie between the limits.
template <typename Encode>
double raw_gain(Preset preset, const Encode& encode, float low, float high) {
  constexpr int kRawWidth = 520;
  constexpr int kRawHeight = 264;
  const Picture light = Picture(kRawWidth, kRawHeight).map([](float, int x, int y) {
    return (x % 2 != y % 2 ? 40.0F : 24.0F) * std::exp2(10.0F * static_cast<float>(x) / kRawWidth);
  });
  const Picture clean = light.map([&](float value, int, int) { return encode(value); });
  Random random(1);
  const Picture input = quantised(light.map([&](float value, int, int) {
    return encode(value + std::sqrt(2 * value) * random.normal());
  }),
                                  4095);
  Frame frame("SRGGB12", kRawWidth, kRawHeight);
  const auto sample_of = [](const Picture& mosaic, const Site& site) {
    return mosaic.at(2 * site.x + site.component % 2, 2 * site.y + site.component / 2);
  };
  frame.fill([&](const Site& site) { return sample_of(input, site); });
  Frame output = Session({kRawWidth, kRawHeight, {Layout::rggb, 12}, preset}).process(frame);
  double before = 0;
  double after = 0;
  frame.for_each_site([&](const Site& site) {
    const float truth = sample_of(clean, site);
    if (truth < low || truth >= high) return;
    before += std::pow(sample_of(input, site) - truth, 2);
    after += std::pow(output.get(site) - truth, 2);
  });
  return 10 * std::log10(before / after);
}

TEST_CASE("companded raw gains below its knee, and is no worse above it") {
  const auto compand = [](float light) { return std::min(light, 2048 + (light - 2048) / 64); };
  for (const Preset preset : kPresets) {
    CHECK(raw_gain(preset, compand, 0, 1500) > 3);
    CHECK(raw_gain(preset, compand, 2100, 4096) > -0.5);
  }
}

TEST_CASE("raw whose noise follows no line gets the measured curve") {
  const auto logarithmic = [](float light) {
    return 500 * std::log(1 + std::max(light, 0.0F) / 15);
  };
  CHECK(raw_gain(Preset::balanced, logarithmic, 0, 1500) > 1);
  CHECK(raw_gain(Preset::balanced, logarithmic, 3000, 4096) > 3);
}

}  // namespace
}  // namespace sureband::test
