// The quality of every preset, pinned on generated scenes.
#include <cmath>

#include "tests/support/leaves.h"
#include "tests/support/session.h"

namespace sureband::test {
namespace {

constexpr int kSide = 160;
constexpr double kLossThatFails = 0.2;  // dB

Picture leaves() { return fallen_leaves(kSide, kSide, 3); }

// Bricks, rings and cloth, which reward patches and transforms, above a plain ramp.
Picture patterns() {
  return Picture(kSide, kSide).map([](float, int x, int y) {
    const auto u = static_cast<float>(x);
    const auto v = static_cast<float>(y);
    if (y >= 2 * kSide / 3) return 90 + 0.4F * u;
    if (x < kSide / 3) return y % 7 == 0 || (x + y / 7 * 5) % 11 == 0 ? 170.0F : 100.0F;
    if (x < 2 * kSide / 3) return 128 + 40 * std::sin(0.7F * std::hypot(u - 80, v - 50));
    return 140 + 25 * std::sin(1.1F * u + 0.4F * v) + 15 * std::sin(0.9F * v - 0.2F * u);
  });
}

struct Trial {
  const char* name;
  Picture (*scene)();
  float sigma;
  bool sigma_is_given;
};
constexpr Trial kTrials[] = {{"leaves, sigma 10 given", leaves, 10, true},
                             {"leaves, sigma 25 estimated", leaves, 25, false},
                             {"patterns, sigma 25 given", patterns, 25, true},
                             {"patterns, sigma 10 estimated", patterns, 10, false}};

// For each trial, 0.1 dB below what was measured.
struct Floors {
  Preset preset;
  double psnr[std::size(kTrials)];
};
constexpr Floors kFloors[] = {{Preset::paper, {33.96, 29.06, 25.51, 30.80}},
                              {Preset::fast, {35.11, 29.13, 26.89, 33.91}},
                              {Preset::balanced, {35.01, 29.39, 27.61, 34.67}},
                              {Preset::best, {35.14, 29.43, 29.25, 36.49}}};

TEST_CASE("every preset stays above its floors, and a loss of 0.2 dB would not") {
  for (size_t t = 0; t < (kEmulated ? 1 : std::size(kTrials)); ++t) {
    const Trial& trial = kTrials[t];
    const Picture clean = trial.scene();
    const Picture input = noisy(clean, trial.sigma);
    for (const Floors& floors : kFloors) {
      const Config config = grey(floors.preset, trial.sigma_is_given ? trial.sigma : -1);
      INFO(std::string(trial.name), ", preset ", static_cast<int>(floors.preset));
      const double measured = psnr(denoise(config, input), clean);
      CHECK(measured >= floors.psnr[t]);
      CHECK_MESSAGE(measured - kLossThatFails < floors.psnr[t], "raise the floor to ",
                    measured - kLossThatFails / 2);
    }
  }
}

}  // namespace
}  // namespace sureband::test
