// Generated 8-bit footage, played through `live` and through a float preset.
#ifndef SUREBAND_TESTS_TEMPORAL_FOOTAGE_H_
#define SUREBAND_TESTS_TEMPORAL_FOOTAGE_H_

#include <cmath>
#include <functional>

#include "tests/temporal/film.h"

namespace sureband::test {

// Tests that need many sites or probes take the full size under emulation too.
inline constexpr int kFullFootageWidth = 224;
inline constexpr int kFullFootageHeight = 160;
inline constexpr int kFootageWidth = kEmulated ? 128 : kFullFootageWidth;
inline constexpr int kFootageHeight = kEmulated ? 96 : kFullFootageHeight;

inline std::vector<Preset> both_paths() {
  return {Preset::live, kEmulated ? Preset::fast : Preset::balanced};
}

inline Picture footage_scene(uint32_t seed = 1) {
  return fallen_leaves(kFootageWidth, kFootageHeight, seed).map([](float value, int, int) {
    return 30 + 0.7F * value;
  });
}

// White noise of unit variance, which differs for each t.
inline Picture unit_noise(int t) {
  return noisy(Picture(kFootageWidth, kFootageHeight), 1, static_cast<uint32_t>(t + 1));
}

// The mean over a box, times the root of its size, so that unit noise keeps its variance.
inline Picture smeared(const Picture& picture, int columns, int rows) {
  return picture.map([&](float, int x, int y) {
    float sum = 0;
    for (int i = 0; i < columns * rows; ++i)
      sum += picture.at((x + i % columns) % picture.width, (y + i / columns) % picture.height);
    return sum / std::sqrt(static_cast<float>(columns * rows));
  });
}

inline Picture plus(const Picture& a, float factor, const Picture& b) {
  return a.map([&](float value, int x, int y) { return value + factor * b.at(x, y); });
}

inline Config bytes_config(Preset preset, float sigma = -1) {
  Config config = grey(preset, sigma, kFootageWidth, kFootageHeight);
  config.format.bits = 8;
  return config;
}

struct Shot {
  Picture clean;
  Picture noisy;
};

// PSNRs of each frame, and the sigma that was reported with the history.
struct Playback {
  std::vector<double> input, alone, fused;
  std::vector<float> sigma;

  [[nodiscard]] double least_gain_over_alone(size_t from = 0) const {
    double least = INFINITY;
    for (size_t t = from; t < fused.size(); ++t) least = std::min(least, fused[t] - alone[t]);
    return least;
  }
  [[nodiscard]] double least_gain(size_t from) const {
    double least = INFINITY;
    for (size_t t = from; t < fused.size(); ++t) least = std::min(least, fused[t] - input[t]);
    return least;
  }
  [[nodiscard]] double last_gain() const { return fused.back() - input.back(); }
};

inline Playback play(const Config& config, int frames, const std::function<Shot(int)>& shoot) {
  Session together(with_history(config));
  Session alone(config);
  Playback playback;
  for (int t = 0; t < frames; ++t) {
    const Shot shot = shoot(t);
    const Picture input = quantised(shot.noisy, 255);
    playback.input.push_back(psnr(input, shot.clean));
    playback.alone.push_back(psnr(alone.process(input), shot.clean));
    playback.fused.push_back(psnr(together.process(input), shot.clean));
    playback.sigma.push_back(together.luma().sigma);
  }
  return playback;
}

}  // namespace sureband::test

#endif  // SUREBAND_TESTS_TEMPORAL_FOOTAGE_H_
