#include "src/sure/solver.h"

#include <algorithm>
#include <cmath>

#include "src/sure/tuner.h"
#include "tests/support/session.h"

namespace sureband::test {
namespace {

using detail::Totals;

// The sums are in the order of SumIndex: products, shrinkages, pixels.
void check_guarded(const Totals& totals, float first, float second) {
  for (const detail::Target& target : pixel_test::all_targets()) {
    const float prior[] = {0.5F, 0.5F};
    float weights[2] = {};
    detail::solve_guarded(target, totals, prior, 0.01F, weights);
    CHECK(std::abs(weights[0] - first) < 0.002);
    CHECK(std::abs(weights[1] - second) < 0.002);
  }
}

TEST_CASE("guarded weights find the minimum, inside the simplex or on its edge") {
  check_guarded({{2}, {1000, 500, 1000, 450, 600, 1000}}, 0.2F, 0.5F);
  check_guarded({{2}, {1000, 900, 1000, 3000, 3040, 1000}}, 0.3F, 0.7F);
  check_guarded({{2}, {1000, 500, 1000, 0, 600, 1000}}, 0, 0.6F);
}

TEST_CASE("guarded weights stay sane when the system is singular") {
  check_guarded({{2}, {0, 0, 0, 900, 900, 1000}}, 0.5F, 0.5F);
  check_guarded({{2}, {0, 0, 0, 0, 0, 0}}, 0.5F, 0.5F);
  check_guarded({{2}, {1000, 1000, 1000, 800, 800, 1000}}, 0.4F, 0.4F);
}

TEST_CASE("free weights are even for a flat frame and for two identical candidates") {
  for (const Totals& totals :
       {Totals{{3}, {0, 0, 0, 0, 0, 4e4, 900, 900, -1000, 1000}},
        Totals{{3}, {0, 0, 0, 0, 0, 0, 900, 900, -1000, 1000}},
        Totals{{3}, {800, 800, 800, -850, -850, 4e4, 900, 900, -1000, 1000}}}) {
    float weights[3] = {};
    detail::solve_free(totals, weights);
    CHECK(weights[0] == 0.5F);
    CHECK(weights[1] == 0.5F);
    CHECK(weights[2] == 0);
  }
}

TEST_CASE("the tuner finds the deeper of two valleys, and leaves a fixed sigma alone") {
  const auto valley = [](detail::Trial at, float sigma_s, float sigma_r) {
    return std::hypot(std::log(at.sigma_s / sigma_s), std::log(at.range / sigma_r));
  };
  for (const float fixed_sigma_s : {0.0F, 2.5F}) {
    detail::Tuner::Pins pins;
    if (fixed_sigma_s > 0) pins.sigma_s = fixed_sigma_s;
    detail::Tuner tuner(pins);
    while (!tuner.done())
      tuner.observe(
          std::min(valley(tuner.trial(), 4, 0.55F), 0.6F + valley(tuner.trial(), 1.5F, 2)));
    CHECK(valley(tuner.trial(), fixed_sigma_s > 0 ? fixed_sigma_s : 4, 0.55F) < 0.08F);
  }
}

}  // namespace
}  // namespace sureband::test
