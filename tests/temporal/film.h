// Plays generated clips through a denoiser with a history and through one without.
#ifndef SUREBAND_TESTS_TEMPORAL_FILM_H_
#define SUREBAND_TESTS_TEMPORAL_FILM_H_

#include "tests/support/leaves.h"
#include "tests/support/session.h"

namespace sureband::test {

inline constexpr float kFilmSigma = 10;
inline constexpr int kFullFilmWidth = 160;
inline constexpr int kFullFilmHeight = 112;
inline constexpr int kFilmWidth = kEmulated ? 64 : kFullFilmWidth;
inline constexpr int kFilmHeight = kEmulated ? 64 : kFullFilmHeight;

inline std::vector<Preset> temporal_presets() {
  if (kEmulated) return {Preset::fast};
  return {Preset::fast, Preset::balanced, Preset::best};
}

inline Config with_history(Config config) {
  config.temporal = true;
  return config;
}

inline Picture still_scene(uint32_t seed = 1) {
  return fallen_leaves(kFilmWidth, kFilmHeight, seed);
}

inline Picture crop(const Picture& whole, int left, int top, int width, int height) {
  return Picture(width, height).map([&](float, int x, int y) {
    return whole.around(left + x, top + y);
  });
}

// What became of one frame.
struct Take {
  Picture fused;
  Picture alone;
  double gain;  // Of the first over the second, in dB.
  double bias;  // Of the first.
};

class Film {
 public:
  // Float grey. A negative sigma has it estimated.
  explicit Film(Preset preset, float sigma = -1, int width = kFilmWidth, int height = kFilmHeight)
      : together(with_history(grey(preset, sigma, width, height))),
        alone(grey(preset, sigma, width, height)) {}

  // New noise for every frame.
  Picture shoot(const Picture& clean, float sigma = kFilmSigma) {
    return noisy(clean, sigma, ++frames_);
  }

  Take play(const Picture& clean, const Picture& input) {
    Take take{together.process(input), alone.process(input), 0, 0};
    take.gain = psnr(take.fused, clean) - psnr(take.alone, clean);
    take.bias = take.fused.mean() - clean.mean();
    return take;
  }
  Take play(const Picture& clean) { return play(clean, shoot(clean)); }

  // Fills the history.
  void settle(const Picture& clean, int frames = 12, float sigma = kFilmSigma) {
    for (int i = 1; i <= frames; ++i) {
      const Picture input = shoot(clean, sigma);
      together.process(input);
      if (i == frames) alone.process(input);  // It too carries weights to the next frame.
    }
  }

  Session together;
  Session alone;

 private:
  uint32_t frames_ = 0;
};

}  // namespace sureband::test

#endif  // SUREBAND_TESTS_TEMPORAL_FILM_H_
