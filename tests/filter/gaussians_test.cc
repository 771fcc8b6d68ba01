// The recursive engine's two approximations, against the Gaussians that they stand for.
#include <algorithm>
#include <cmath>

#include "src/filter/column_kernel.h"
#include "src/filter/deriche.h"
#include "src/filter/expansion.h"
#include "tests/support/session.h"

namespace sureband::test {
namespace {

double largest_error(const detail::Expansion& expansion, float range) {
  double largest = 0;
  for (int i = 0; i <= 200; ++i) {
    const double t = range * static_cast<double>(i) / 200;
    double sum = 0;
    for (int k = 0; k < expansion.terms; ++k)
      sum += expansion.weights[k] * std::cos((2 * k + 1) * t * expansion.frequency);
    largest = std::max(largest, std::abs(sum - std::exp(-t * t / 2)));
  }
  return largest;
}

TEST_CASE("both expansions follow the Gaussian over their whole range") {
  for (const float range : {0.0F, 1.0F, 6.4F, 17.0F, 40.0F}) {
    CAPTURE(range);
    const detail::Expansion fitted =
        detail::expand(Kernel::fitted, range, detail::expansion_depth(2));
    const detail::Expansion raised =
        detail::expand(Kernel::raised_cosine, range, detail::expansion_depth(2));
    CHECK(largest_error(fitted, range) < 0.005);
    CHECK(largest_error(raised, range) < 0.011);
    CHECK(fitted.terms < raised.terms);
    CHECK(largest_error(detail::expand(Kernel::fitted, range, detail::expansion_depth(16)), range) <
          0.0003);
  }
}

TEST_CASE("an expansion that would need too many terms is not made") {
  for (const Kernel kernel : {Kernel::fitted, Kernel::raised_cosine}) {
    for (const float range : {500.0F, 1e30F, INFINITY, NAN})
      CHECK(detail::expand(kernel, range, 4).terms == 0);
  }
}

// The unscaled weight of row `from` in row `to`, skew included. A row has three parts in its nearer
// halved row and one in the farther.
float column_weight(const detail::ColumnKernel& kernel, int from, int to) {
  if (kernel.step == 1) return kernel.deriche.response(to - from);
  const auto share = [](int y, int next) { return y % 2 == next ? 3.0F : 1.0F; };
  float sum = 0;
  for (const int i : {0, 1}) {
    for (const int j : {0, 1})
      sum += share(from, i) * share(to, j) * kernel.deriche.response(to / 2 + j - from / 2 - i);
  }
  return sum;
}

TEST_CASE("the Deriche recursions blur an impulse into a Gaussian") {
  for (const detail::Target& target : pixel_test::all_targets()) {
    for (const float sigma_s : {1.5F, 2.5F, 4.0F}) {
      INFO(std::string(target.name), " at ", sigma_s);
      // With a range kernel this wide, the bilateral filter is its spatial blur.
      Config config = grey(Preset::paper, 1);
      config.simd = target.name;
      config.paper = {Filter::rbf, Engine::recursive, Kernel::fitted, sigma_s, 100};
      const detail::ColumnKernel down_columns(sigma_s);
      const detail::Deriche along_rows(sigma_s);
      // An even row and an odd one, at the end of a band and at the start of the next.
      for (const int row : {30, 31, 32}) {
        CAPTURE(row);
        Picture impulse(61, 65);
        impulse.at(30, row) = 1;
        const Picture blurred = denoise(config, impulse);
        const float peak = 1 / (6.2831853F * sigma_s * sigma_s);
        const Picture gaussian = impulse.map([&](float, int x, int y) {
          return peak * std::exp(-static_cast<float>((x - 30) * (x - 30) + (y - row) * (y - row)) /
                                 (2 * sigma_s * sigma_s));
        });
        CHECK(largest_difference(blurred, gaussian) < 0.08F * peak);
        for (const int y : {row - 1, row + 1}) {
          const float down =
              column_weight(down_columns, row, y) / column_weight(down_columns, row, row);
          CHECK(blurred.at(32, y) / blurred.at(30, row) ==
                doctest::Approx(along_rows.response(2) * down).epsilon(0.005));
        }
        for (const int dy : {1, 2, 3}) {
          const float mean = (blurred.at(32, row - dy) + blurred.at(32, row + dy)) / 2;
          CHECK(mean / blurred.at(30, row) ==
                doctest::Approx(along_rows.response(2) * down_columns.response(dy)).epsilon(0.005));
        }
      }
    }
  }
}

}  // namespace
}  // namespace sureband::test
