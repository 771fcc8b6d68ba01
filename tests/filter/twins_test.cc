// Each vector kernel against a plain scalar statement of what it computes, on every target.
#include <algorithm>
#include <cmath>

#include "src/filter/bin_bilateral.h"
#include "src/filter/enlarge.h"
#include "src/filter/guided.h"
#include "src/filter/patch.h"
#include "src/noise/levels.h"
#include "src/plan/presets.h"
#include "tests/support/session.h"
#include "tests/support/tile.h"

namespace sureband::test {
namespace {

using detail::kBinSize;

constexpr float kSigma = 12;

// Odd sizes, so that every kernel ends in a tail.
Picture small_input() { return noisy(scene(kEmulated ? 19 : 43, kEmulated ? 7 : 21), kSigma); }

int floor_divide(int value, int divisor) {
  return static_cast<int>(std::floor(static_cast<float>(value) / static_cast<float>(divisor)));
}

// Calls check(candidate) for each of the presets' candidates of a kind.
template <typename Check>
void for_each_candidate(const detail::CandidateKind& kind, const Check& check) {
  int found = 0;
  for (const Preset preset : {Preset::fast, Preset::balanced, Preset::best}) {
    const detail::Recipe& recipe = *detail::recipe_for(preset, Filter::wbf);
    for (int k = 0; k < recipe.count; ++k) {
      if (recipe.candidates[k].kind != &kind) continue;
      INFO(std::string(recipe.candidates[k].name));
      check(recipe.candidates[k]);
      if (recipe.fused != nullptr) check(recipe.fused->candidates[k]);
      ++found;
    }
  }
  CHECK(found > 1);
}

void check_targets(const detail::Candidate& candidate, const Picture& levels, const Picture& input,
                   const Picture& wanted) {
  REQUIRE(largest_difference(wanted, input) > kSigma);
  for (const detail::Target& target : pixel_test::all_targets()) {
    INFO(std::string(target.name));
    CHECK(largest_difference(filter_tile(target, candidate, {kSigma}, levels, input).estimate,
                             wanted) < 0.01F);
  }
}

// Multiplies each row of a square by a basis, or by its transpose, and transposes the result.
Picture transform_rows(const Picture& square, const Picture& basis, bool inverse) {
  return square.map([&](float, int row, int k) {
    float sum = 0;
    for (int n = 0; n < square.width; ++n)
      sum += square.at(n, row) * (inverse ? basis.at(k, n) : basis.at(n, k));
    return sum;
  });
}

Picture plain_spectral(const detail::SpectralSettings& settings, const Picture& levels,
                       const Picture& input) {
  const int size = settings.size;
  const int hop = size == 16 ? 4 : 2;
  const Picture basis = Picture(size, size).map([=](float, int n, int k) {
    return std::sqrt((k == 0 ? 1.0 : 2.0) / size) * std::cos(3.14159265 * (n + 0.5) * k / size);
  });
  const auto taper = [=](int k) { return 1 - 0.85 * std::pow((2.0 * k + 1 - size) / size, 2); };
  const float low = settings.remove_below * settings.remove_below;
  const float high = settings.keep_above * settings.keep_above;
  Picture removed(input.width, input.height);
  Picture weights = removed;
  for (int top = hop - size; top < input.height; top += hop) {
    for (int left = hop - size; left < input.width; left += hop) {
      const int middle = left + size - hop - (size > kBinSize ? kBinSize : 0);
      const float sigma = kSigma * levels.around(floor_divide(middle, kBinSize),
                                                 floor_divide(top + size / 2 - 1, kBinSize));
      Picture block =
          basis.map([&](float, int x, int y) { return input.around(left + x, top + y); });
      block = transform_rows(transform_rows(block, basis, false), basis, false);
      block = block.map([&](float value, int u, int v) {
        const float share = (high - value * value / (sigma * sigma)) / (high - low);
        return u + v == 0 ? 0 : value * std::clamp(share, 0.0F, 1.0F);
      });
      block = transform_rows(transform_rows(block, basis, true), basis, true);
      for (int y = std::max(top, 0); y < std::min(top + size, input.height); ++y) {
        for (int x = std::max(left, 0); x < std::min(left + size, input.width); ++x) {
          const auto weight = static_cast<float>(taper(x - left) * taper(y - top));
          removed.at(x, y) += weight * block.at(x - left, y - top);
          weights.at(x, y) += weight;
        }
      }
    }
  }
  return input.map(
      [&](float value, int x, int y) { return value - removed.at(x, y) / weights.at(x, y); });
}

TEST_CASE("the DCT filter matches its scalar twin") {
  const Picture input = small_input();
  const Picture levels = uneven_levels(input);
  for_each_candidate(detail::kSpectralFilter, [&](const detail::Candidate& candidate) {
    const auto& settings = *static_cast<const detail::SpectralSettings*>(candidate.settings);
    check_targets(candidate, levels, input, plain_spectral(settings, levels, input));
  });
}

constexpr float kBinomialGain = 0.375F;  // Of white noise's deviation.

Picture binomial(const Picture& input) {
  return input.map([&](float, int x, int y) {
    const auto across = [&](int row) {
      return input.around(x - 1, row) + 2 * input.around(x, row) + input.around(x + 1, row);
    };
    return (across(y - 1) + 2 * across(y) + across(y + 1)) / 16;
  });
}

Picture plain_patches(const detail::PatchSettings& settings, const Picture& levels,
                      const Picture& input) {
  const Picture guide = settings.guided ? binomial(input) : input;
  // Between the patches around a quad and around the same pixels moved by (dx, dy).
  const auto weight = [&](int quad_x, int quad_y, int dx, int dy) {
    float squares = 0;
    float total = 0;
    for (int i = 0; i < 36; ++i) {
      const int x = 2 * quad_x - 2 + i % 6;
      const int y = 2 * quad_y - 2 + i / 6;
      const float share =
          (i % 6 / 2 == 1 ? 1 : settings.rim_weight) * (i / 12 == 1 ? 1 : settings.rim_weight);
      const float step = guide.around(x + dx, y + dy) - guide.around(x, y);
      squares += share * step * step;
      total += share;
    }
    const float sigma = kSigma * (settings.guided ? kBinomialGain : 1) *
                        levels.around(floor_divide(quad_x, 2), floor_divide(quad_y, 2));
    const float distance = squares / total / (2 * sigma * sigma);
    const float ramp =
        (settings.none_above - distance) / (settings.none_above - settings.full_below);
    return std::clamp(ramp, 0.0F, 1.0F) * std::exp(-static_cast<float>(dx * dx + dy * dy) /
                                                   (2 * settings.sigma_s * settings.sigma_s));
  };
  const int radius = settings.search.radius;
  return input.map([&](float value, int x, int y) {
    float steps = 0;
    float total = settings.centre_weight;
    for (int dy = 0; dy <= radius; ++dy) {
      for (int dx = dy == 0 ? 1 : -radius; dx <= radius; ++dx) {
        if (!settings.search.holds(dx, dy)) continue;
        const float ahead = weight(x / 2, y / 2, dx, dy);
        const float behind =
            (weight(x / 2 - floor_divide(dx, 2), y / 2 - floor_divide(dy, 2), dx, dy) +
             weight(x / 2 + floor_divide(-dx, 2), y / 2 + floor_divide(-dy, 2), dx, dy)) /
            2;
        steps += ahead * (input.around(x + dx, y + dy) - value) +
                 behind * (input.around(x - dx, y - dy) - value);
        total += ahead + behind;
      }
    }
    return value + steps / total;
  });
}

TEST_CASE("the patch filter matches its scalar twin") {
  const Picture input = small_input();
  const Picture levels = uneven_levels(input);
  for_each_candidate(detail::kPatchFilter, [&](const detail::Candidate& candidate) {
    const auto& settings = *static_cast<const detail::PatchSettings*>(candidate.settings);
    check_targets(candidate, levels, input, plain_patches(settings, levels, input));
  });
}

Picture plain_guided(const detail::GuidedSettings& settings, const Picture& levels,
                     const Picture& input) {
  const Picture guide = binomial(input);
  return input.map([&](float value, int x, int y) {
    const bool axial = levels.at(x / 16 * 16 / kBinSize, y / kBinSize) < settings.axial_below;
    const float range = (axial ? settings.axial_range : settings.range) * kBinomialGain * kSigma *
                        levels.at(x / kBinSize, y / kBinSize);
    float steps = 0;
    float total = 0;
    for (int tap = 0; tap < 25; ++tap) {
      const int dx = tap % 5 - 2;
      const int dy = tap / 5 - 2;
      const int square = dx * dx + dy * dy;
      if (square == 5 || (square == 2 && settings.crosses == 3) || (square == 8 && axial)) continue;
      const float step = (guide.around(x + dx, y + dy) - guide.at(x, y)) / range;
      const float root = std::max(1 - step * step, 0.0F);
      const float weight =
          root * root *
          std::exp(-static_cast<float>(square) / (2 * settings.sigma_s * settings.sigma_s));
      steps += weight * (input.around(x + dx, y + dy) - value);
      total += weight;
    }
    return value + steps / total;
  });
}

TEST_CASE("the guided filter matches its scalar twin") {
  const Picture input = small_input();
  const Picture levels = uneven_levels(input);
  for_each_candidate(detail::kGuidedFilter, [&](const detail::Candidate& candidate) {
    const auto& settings = *static_cast<const detail::GuidedSettings*>(candidate.settings);
    check_targets(candidate, levels, input, plain_guided(settings, levels, input));
  });
}

Picture plain_polish(const detail::PolishSettings& settings, const Picture& levels,
                     const Picture& input) {
  return input.map([&](float value, int x, int y) {
    const float range = settings.range * kSigma * levels.at(x / kBinSize, y / kBinSize);
    float steps = 0;
    float total = 1;
    for (int tap = 0; tap < (settings.reach > 1 ? 18 : 9); ++tap) {
      const int dx = tap % 3 - 1;
      const int dy = tap % 9 / 3 - 1;
      const int square = dx * dx + dy * dy;
      if (square < (settings.reach > 1 ? 1 : 2)) continue;
      const int distance = tap < 9 ? 1 : settings.reach;
      const float step = input.around(x + distance * dx, y + distance * dy) - value;
      const float weight = std::max(1 - step * step / (range * range), 0.0F) *
                           std::exp(-static_cast<float>(square) *
                                    (tap < 9 ? settings.near_decay : settings.far_decay));
      steps += weight * step;
      total += weight;
    }
    return value + steps / total;
  });
}

TEST_CASE("the polish matches its scalar twin") {
  const Picture input = noisy(scene(43, 9), kSigma / 4);
  const Picture levels = uneven_levels(input);
  PaddedRows in(input, 3);
  PaddedRows level(levels, 0);
  for (const Preset preset : {Preset::fast, Preset::balanced, Preset::best}) {
    const detail::PolishSettings& settings = detail::recipe_for(preset, Filter::wbf)->polish;
    const Picture wanted = plain_polish(settings, levels, input);
    REQUIRE(largest_difference(wanted, input) > 0.5F);
    for (const detail::Target& target : pixel_test::all_targets()) {
      PaddedRows out(input, 0);
      for (int y = 0; y < input.height; ++y) {
        float* const* const at = in.rows() + y;
        const detail::PolishRows rows{
            {at[-settings.reach], at[-1], at[0], at[1], at[settings.reach]},
            level.rows()[y / kBinSize]};
        detail::Polish(settings, kSigma).apply(target, rows, input.width, out.rows()[y]);
      }
      CHECK(largest_difference(input.map([&](float, int x, int y) { return out.rows()[y][x]; }),
                               wanted) < 0.01F);
    }
  }
}

TEST_CASE("enlarging a row of bins matches its scalar twin") {
  const Picture bins = noisy(Picture(11, 2), 3);
  PaddedRows in(bins, 0);
  PaddedRows level(Picture(11, 1, 0.5F + 2 * detail::kLeastLevel), 0);
  const auto held = [&](int bin) {
    return std::clamp(0.625F * bins.around(bin, 0) + 0.375F * bins.around(bin, 1), -2.0F, 2.0F);
  };
  for (const detail::Target& target : pixel_test::all_targets()) {
    PaddedRows out(Picture(43, 1, 100), 0);
    detail::add_enlarged(target, {in.rows()[0], in.rows()[1], 0.375F}, level.rows()[0], 4, 43,
                         out.rows()[0]);
    for (int x = 0; x < 43; ++x) {
      const int before = floor_divide(x - 2, kBinSize);
      const float share = (static_cast<float>(x) - 1.5F) / kBinSize - static_cast<float>(before);
      CHECK(std::abs(out.rows()[0][x] - 100 - (1 - share) * held(before) -
                     share * held(before + 1)) < 1e-4F);
    }
  }
}

float biweight(float t) { return std::abs(t) < 1 ? (1 - t * t) * (1 - t * t) : 0; }

TEST_CASE("the bilateral filter on bins matches its scalar twin") {
  constexpr detail::BinBilateralSettings kSettings{3, 5};
  constexpr int kBins = 19;
  const Picture means = noisy(Picture(kBins, 3, 50), kSigma);
  const Picture levels = uneven_levels(Picture(kBinSize * kBins, kBinSize));
  PaddedRows in(means, detail::kBinBilateralReach);
  PaddedRows level(levels, 0);
  for (const detail::Target& target : pixel_test::all_targets()) {
    PaddedRows out(means, 0);
    detail::smooth_bins(
        target, kSettings, kSigma,
        {{in.rows()[0], in.rows()[1], in.rows()[2]}, level.rows()[0], out.rows()[0], out.rows()[1]},
        kBins);
    for (int x = 0; x < kBins; ++x) {
      const float sigma = kSigma * levels.at(x, 0);
      float weights = 1;
      float sum = means.at(x, 1);
      for (int i = 1; i < 21; i += 2) {  // A chequerboard over 7x3.
        const float tap = means.around(x + i % 7 - 3, i / 7);
        const float weight = biweight((tap - means.at(x, 1)) / (kSettings.range * sigma));
        weights += weight;
        sum += weight * tap;
      }
      CHECK(std::abs(out.rows()[0][x] - sum / weights) < 0.01F);
      CHECK(1 / out.rows()[1][x] ==
            doctest::Approx(kSettings.tolerance * sigma * weights / 11).epsilon(0.001));
    }
  }
}

TEST_CASE("drawing pixels toward bins matches its scalar twin") {
  const Picture pixels = noisy(Picture(43, 1), 3);
  const Picture inverse_tolerances =
      uneven_levels(pixels).map([](float level, int, int) { return level / 5; });
  PaddedRows bins(noisy(Picture(11, 2), 2, 2), 0);
  PaddedRows inverse(inverse_tolerances, 0);
  const detail::EnlargeRows rows{bins.rows()[0], bins.rows()[1], -0.125F};
  for (const detail::Target& target : pixel_test::all_targets()) {
    PaddedRows enlarged(Picture(43, 1), 0);
    detail::add_enlarged(target, rows, PaddedRows(Picture(11, 1, 1), 0).rows()[0], 100, 43,
                         enlarged.rows()[0]);
    PaddedRows out(pixels, 0);
    detail::draw_toward_bins(target, rows, inverse.rows()[0], 43, out.rows()[0]);
    for (int x = 0; x < 43; ++x) {
      const float step = enlarged.rows()[0][x] - pixels.at(x, 0);
      const float share = biweight(step * inverse_tolerances.at(x / kBinSize, 0));
      CHECK(std::abs(out.rows()[0][x] - pixels.at(x, 0) - share * step) < 1e-4F);
    }
  }
}

}  // namespace
}  // namespace sureband::test
