// The blend's kernels against plain scalar twins, on every target.
#include "src/sure/blend.h"

#include <algorithm>
#include <cmath>

#include "tests/support/session.h"
#include "tests/support/tile.h"

namespace sureband::test {
namespace {

using detail::kBinSize;
using detail::kCellColumns;

// More than one piece, and a tail.
constexpr int kLeft = 16;
constexpr int kRight = 301;
constexpr int kStride = 48;

TEST_CASE("the blend matches its scalar twin, with codes or floats, and local weights or one set") {
  constexpr int kCandidates = 3;
  constexpr float kSigma = 7;
  const Picture input = noisy(Picture(320, 1, 100), 20);
  const Picture residuals =
      quantised(noisy(Picture(320, kCandidates, 4000), 1000), 8000).map([](float value, int, int) {
        return value - 4000;
      });
  const std::vector<int16_t> codes(residuals.samples.begin(), residuals.samples.end());
  const Picture levels = uneven_levels(Picture(512, 1));
  const Picture corners = noisy(Picture(kStride, 2 * kCandidates, 0.3F), 0.1F);
  const float one_set[] = {0.2F, 0.5F, 0.1F};
  for (int variant = 0; variant < 4; ++variant) {
    const bool coded = variant % 2 == 0;
    const bool local = variant / 2 == 0;
    detail::BlendRow row;
    row.candidates = kCandidates;
    row.input = input.samples.data();
    row.levels = coded ? levels.samples.data() : nullptr;
    row.sigma = kSigma;
    row.weights = local ? nullptr : one_set;
    row.field = {corners.samples.data(), corners.samples.data() + kCandidates * kStride, kStride,
                 0.3F};
    for (int k = 0; k < kCandidates; ++k) {
      row.codes[k] = codes.data() + k * input.width;
      row.residual[k] = residuals.samples.data() + k * input.width;
    }
    const Picture wanted = input.map([&](float value, int x, int) {
      const float unit = coded ? kSigma * levels.at(x / kBinSize, 0) / detail::kCodesInSigma : 1;
      for (int k = 0; k < kCandidates; ++k) {
        const auto corner = [&](int i) {
          return 0.7F * corners.at(i, k) + 0.3F * corners.at(i, kCandidates + k);
        };
        const float along = (static_cast<float>(x % kCellColumns) + 0.5F) / kCellColumns;
        const float weight =
            (1 - along) * corner(x / kCellColumns) + along * corner(x / kCellColumns + 1);
        value += (local ? weight : one_set[k]) * unit * residuals.at(x, k);
      }
      return x >= kLeft && x < 304 ? value : 0;
    });
    for (const detail::Target& target : pixel_test::all_targets()) {
      Picture out(input.width, 1);
      detail::blend(target, row, kLeft, kRight, out.samples.data());
      CHECK(largest_difference(out, wanted) < 0.002F);
    }
  }
}

TEST_CASE("the limit on overshoot, and keeping grain, match their scalar twins") {
  constexpr float kLeeway = 1.5F;
  const Picture input = noisy(scene(kRight, 3), 0.2F);
  const Picture blended = noisy(input, 9, 2);
  const Picture levels = uneven_levels(input);
  PaddedRows in(input, 1);
  PaddedRows level(levels, 0);
  for (const detail::Target& target : pixel_test::all_targets()) {
    PaddedRows out(blended, 0);
    float* const row = out.rows()[1];
    detail::limit_overshoot(target, {in.rows()[0], in.rows()[1], in.rows()[2], level.rows()[0]},
                            kLeeway, 0, kRight, row);
    detail::keep_grain(target, in.rows()[1], 0.25F, kRight, row);
    for (int x = 0; x < kRight; ++x) {
      const float centre = input.at(x, 1);
      const auto apart = [&](int dx, int dy) {
        return std::min(std::abs(input.around(x + dx, 1 + dy) - centre),
                        std::abs(input.around(x - dx, 1 - dy) - centre));
      };
      const float margin = 8 * (apart(1, 0) + apart(0, 1)) + kLeeway * levels.at(x / kBinSize, 0);
      float low = centre;
      float high = centre;
      for (int i = 0; i < 9; ++i) {
        low = std::min(low, input.around(x + i % 3 - 1, i / 3));
        high = std::max(high, input.around(x + i % 3 - 1, i / 3));
      }
      const float held = std::clamp(blended.at(x, 1), low - margin, high + margin);
      CHECK(std::abs(row[x] - (centre + 0.25F * (held - centre))) < 1e-3F);
    }
  }
}

}  // namespace
}  // namespace sureband::test
