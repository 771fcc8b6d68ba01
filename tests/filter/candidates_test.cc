// The candidates' derivatives.
#include <cmath>

#include "src/filter/bilateral.h"
#include "src/plan/presets.h"
#include "tests/support/session.h"
#include "tests/support/tile.h"

namespace sureband::test {
namespace {

using detail::NoiseProfile;

// The noise is given as half of itself at a level of 2, so that the levels' part is tested too.
Filtered run(detail::Target target, const detail::Candidate& candidate, NoiseProfile noise,
             const Picture& input) {
  noise.sigma /= 2;
  return filter_tile(target, candidate, noise,
                     even_levels(input).map([](float, int, int) { return 2; }), input);
}

// Leaves out the pixels whose mirrored copies a candidate may reach.
double inner_mean(const Picture& picture) {
  return Picture(picture.width - 16, picture.height - 16)
      .map([&](float, int x, int y) { return picture.at(x + 8, y + 8); })
      .mean();
}

// The mean of probe * (change in the estimate) / step tends to the mean derivative.
double probed_derivative(detail::Target target, const detail::Candidate& candidate,
                         const NoiseProfile& noise, const Picture& input) {
  constexpr uint32_t kProbes = kEmulated ? 2 : 8;
  const Picture base = run(target, candidate, noise, input).estimate;
  double response = 0;
  double power = 0;
  for (uint32_t seed = 0; seed < kProbes; ++seed) {
    const Picture zero(input.width, input.height);
    const Picture probe = noise.correlation > 0 ? noisy_correlated(zero, 0.1F, 100 + seed)
                                                : noisy(zero, 0.1F, 100 + seed);
    const Picture moved = run(target, candidate, noise, input.map([&](float value, int x, int y) {
                            return value + probe.at(x, y);
                          })).estimate;
    response += inner_mean(probe.map(
        [&](float step, int x, int y) { return step * (moved.at(x, y) - base.at(x, y)); }));
    power += inner_mean(probe.map([](float step, int, int) { return step * step; }));
  }
  return response / power;
}

TEST_CASE("both engines' derivatives match finite differences") {
  // The recursive engine halves the rows of the second window.
  for (const float sigma_s : {2.0F, 2.5F}) {
    const int margin = sigma_s > 2 ? 9 : 7;
    const Picture input = noisy(scene(2 * margin + 10, 2 * margin + 6), 15);
    for (const detail::Target& target : pixel_test::all_targets()) {
      for (const Engine engine : {Engine::direct, Engine::recursive}) {
        for (const int box : {0, 1, 2}) {
          INFO(std::string(target.name), " engine ", static_cast<int>(engine), " box ", box, " at ",
               sigma_s);
          const detail::BilateralSettings settings{sigma_s, 18, box, engine};
          const detail::Candidate candidate{"", &detail::kBilateralFilter, &settings};
          const Picture derivative = run(target, candidate, {15}, input).derivative;
          // Far enough in that no mirrored copy of the pixel is in its window.
          for (int x = margin; x < margin + 10; x += kEmulated ? 5 : 1) {
            const int y = margin + 2 + (sigma_s > 2 ? x % 2 : 0);
            const auto moved = [&](float step) {
              Picture changed = input;
              changed.at(x, y) += step;
              return run(target, candidate, {15}, changed).estimate.at(x, y);
            };
            CHECK(std::abs(moved(0.5F) - moved(-0.5F) - derivative.at(x, y)) <
                  (engine == Engine::direct ? 0.002 : 0.01));
          }
        }
      }
    }
  }
}

TEST_CASE("the presets' candidates give the derivative that a random probe finds") {
  const Picture clean = scene(128, 64);
  // The spectrum of noisy_correlated().
  const NoiseProfile coloured =
      NoiseProfile::from_spectrum({1400, 1360, 1250, 990, 620, 240, 37, 1.5F});
  for (const detail::Target& target : pixel_test::all_targets()) {
    for (const Preset preset : {Preset::fast, Preset::balanced, Preset::best}) {
      const detail::Recipe& recipe = *detail::recipe_for(preset, Filter::wbf);
      for (int k = 0; k < recipe.count; ++k) {
        const detail::Candidate& candidate = recipe.candidates[k];
        INFO(std::string(target.name), " ", std::string(candidate.name));
        const Picture input = noisy(clean, 15);
        const double stated = inner_mean(run(target, candidate, {15}, input).derivative);
        CHECK(std::abs(stated - probed_derivative(target, candidate, {15}, input)) < 0.02);
        if (kEmulated) continue;
        const Picture clumpy = noisy_correlated(clean, coloured.sigma);
        const double shared = inner_mean(run(target, candidate, coloured, clumpy).derivative);
        CHECK(std::abs(shared - probed_derivative(target, candidate, coloured, clumpy)) < 0.1);
      }
    }
  }
}

}  // namespace
}  // namespace sureband::test
