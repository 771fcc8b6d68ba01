// The fast preset's coarse scale: it removes blotches of colour, and spares colour that is real.
#include <algorithm>
#include <cmath>
#include <optional>

#include "tests/support/session.h"

namespace sureband::test {
namespace {

constexpr int kSide = kEmulated ? 96 : 160;
constexpr float kSigma = 10;

// A frame with the same picture in both chroma planes, on flat luma. Returns the denoised Cb.
template <typename AddNoise>
Picture denoise_chroma(const Picture& clean, const AddNoise& add_noise, Noise noise,
                       int frames = 1) {
  Config config = sized({0, 0, {Layout::yuv444p, 8}, Preset::fast}, clean);
  config.noise = noise;
  config.temporal = frames > 1;
  Session session(config);
  Picture result = clean;
  for (uint32_t t = 0; t < static_cast<uint32_t>(frames); ++t) {
    const Picture luma(clean.width, clean.height, 128);
    const Picture planes[] = {quantised(add_noise(luma, 3 * t + 1), 255),
                              quantised(add_noise(clean, 3 * t + 2), 255),
                              quantised(add_noise(clean, 3 * t + 3), 255)};
    Frame frame("yuv444p", clean.width, clean.height);
    frame.fill(
        [&](const Site& site) { return planes[site.group + site.component].at(site.x, site.y); });
    Frame output = session.process(frame);
    result = clean.map([&](float, int x, int y) { return output.get({1, 0, x, y}); });
  }
  return result;
}

Picture white(const Picture& clean, uint32_t seed) { return noisy(clean, kSigma, seed); }
Picture coloured(const Picture& clean, uint32_t seed) {
  return noisy_correlated(clean, kSigma, seed);
}

// Of the error's means over squares of 4x4 pixels.
double blotch_rms(const Picture& picture, const Picture& clean) {
  Picture means(picture.width / 4, picture.height / 4);
  for (int y = 0; y < picture.height; ++y) {
    for (int x = 0; x < picture.width; ++x)
      means.at(x / 4, y / 4) += (picture.at(x, y) - clean.at(x, y)) / 16;
  }
  return std::sqrt(mse(means, Picture(means.width, means.height)));
}

// The mean error of the pixels that is_counted(x, y) picks.
template <typename Choice>
float bias(const Picture& picture, const Picture& clean, const Choice& is_counted) {
  float sum = 0;
  int count = 0;
  for (int y = 0; y < kSide; ++y) {
    for (int x = 0; x < kSide; ++x) {
      if (!is_counted(x, y)) continue;
      sum += picture.at(x, y) - clean.at(x, y);
      ++count;
    }
  }
  REQUIRE(count > 0);
  return sum / static_cast<float>(count);
}

// The colour difference that each layout keeps apart from its luma.
Picture colour_of(Frame frame, int across) {
  const bool is_yuv = frame.geometry().group_count > 1;
  return Picture(across, across).map([&](float, int x, int y) {
    return is_yuv ? frame.get({1, 0, x, y}) - 128
                  : frame.get({0, 0, x, y}) - frame.get({0, 1, x, y});
  });
}

TEST_CASE("a row of bins that just overflows a tile gives the same picture on every target") {
  for (const int width : {238, 256}) {
    const Picture input = noisy(Picture(width, kEmulated ? 24 : 96, 128), 10);
    Config config = grey(Preset::best, 10, width, input.height);
    std::optional<Picture> first;
    for (const detail::Target& target : pixel_test::all_targets()) {
      INFO(std::string(target.name), " at width ", width);
      config.simd = target.name;
      const Picture output = Session(config).process(input);
      if (!first) first = output;
      CHECK(mse(output, *first) < 1e-5);
    }
  }
}

TEST_CASE("grey loses its blotches as the luma of a colour picture does") {
  const Picture clean(kSide, kSide, 128);
  const Picture input = quantised(coloured(clean, 1), 255);
  Frame frame("yuv444p", kSide, kSide);
  frame.fill([&](const Site& site) { return input.at(site.x, site.y); });
  Frame output = Session({kSide, kSide, {Layout::yuv444p, 8}, Preset::fast}).process(frame);
  const Picture luma = clean.map([&](float, int x, int y) { return output.get({0, 0, x, y}); });
  const Picture alone = denoise({0, 0, {Layout::gray, 8}, Preset::fast}, input);
  CHECK(blotch_rms(alone, clean) < 1.02 * blotch_rms(luma, clean));
}

TEST_CASE("fast halves the blotches of colour in YUV, RGB and Bayer, with a history or without") {
  for (const char* format : {"nv12", "rgb24", "SRGGB8"}) {
    for (const bool temporal : {false, true}) {
      INFO(std::string(format), ", history ", temporal);
      Config config{kSide, kSide, pixel_test::format_named(format), Preset::fast};
      config.noise = {NoiseKind::given, kSigma};
      config.temporal = temporal;
      Session session(config);
      Random random(1);
      for (int t = 0; t < (temporal ? 3 : 1); ++t) {
        Frame frame(format, kSide, kSide);
        frame.fill([&](const Site&) { return std::round(128 + kSigma * random.normal()); });
        const Picture none(kSide / 2, kSide / 2);
        const double share = blotch_rms(colour_of(session.process(frame), kSide / 2), none) /
                             blotch_rms(colour_of(frame, kSide / 2), none);
        CHECK(share < 0.5 / std::sqrt(1 + 0.5 * t));
      }
    }
  }
}

TEST_CASE("fast removes the blotches of correlated noise that it has measured itself") {
  const Picture clean =
      Picture(kSide, kSide).map([](float, int x, int y) { return 100 + 0.3 * x + 0.1 * y; });
  const double share = blotch_rms(denoise_chroma(clean, coloured, {}), clean) /
                       blotch_rms(coloured(clean, 2), clean);
  CHECK(share < 0.5);
}

TEST_CASE("a saturated edge does not bleed, wherever it lies in a bin") {
  for (int turn = 0; turn < 8; ++turn) {
    CAPTURE(turn);
    // The edge is long, so that the noise averages out along it.
    const Picture frame = turn < 4 ? Picture(48, 192) : Picture(192, 48);
    const auto from_edge = [&](int x, int y) { return (turn < 4 ? x : y) - 24 - turn % 4; };
    const Picture clean =
        frame.map([&](float, int x, int y) { return from_edge(x, y) < 0 ? 70 : 190; });
    const Picture result = denoise_chroma(clean, white, {NoiseKind::given, kSigma}, 1 + turn % 2);
    float worst = 0;
    for (int distance = -12; distance < 12; ++distance) {
      const auto is_on_line = [&](int x, int y) { return from_edge(x, y) == distance; };
      worst = std::max(worst, std::abs(bias(result, clean, is_on_line)));
    }
    CHECK(worst < 0.2F * kSigma);
  }
}

TEST_CASE("small coloured lights keep their colour, and get no halo") {
  for (const int size : {2, 3, 5}) {
    for (const float contrast : {-100.0F, 50.0F}) {
      INFO("size ", size, ", contrast ", contrast);
      // A pitch of 17 puts them at every place in a bin.
      const auto is_within = [&](int margin, int x, int y) {
        const auto along = [&](int at) {
          return at % 17 >= 4 - margin && at % 17 < 4 + size + margin;
        };
        return along(x) && along(y);
      };
      const auto is_light = [&](int x, int y) { return is_within(0, x, y); };
      const auto is_halo = [&](int x, int y) { return is_within(3, x, y) && !is_light(x, y); };
      const Picture clean = Picture(kSide, kSide).map([&](float, int x, int y) {
        return 128 + (is_light(x, y) ? contrast : 0);
      });
      const Picture result = denoise_chroma(clean, white, {NoiseKind::given, kSigma});
      CHECK(bias(result, clean, is_light) / contrast > -0.2F);
      CHECK(bias(result, clean, is_halo) / contrast < 0.03F);
    }
  }
}

TEST_CASE("a gradient of colour gains no stripes") {
  const Picture clean =
      Picture(kSide, kSide).map([](float, int x, int y) { return 30 + 0.2 * x + y; });
  const Picture result = denoise_chroma(clean, white, {NoiseKind::given, kSigma});
  for (int phase = 0; phase < 4; ++phase) {
    const auto is_in_phase = [&](int, int y) { return y % 4 == phase; };
    CHECK(std::abs(bias(result, clean, is_in_phase) - (result.mean() - clean.mean())) < 0.2);
  }
}

}  // namespace
}  // namespace sureband::test
