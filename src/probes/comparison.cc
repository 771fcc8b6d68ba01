#include "src/probes/comparison.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "src/noise/floor.h"

namespace sureband::detail {
namespace {

constexpr int kSide = kBlockSize;
constexpr int kSquareStart = kPatchRim * kPatchSide + kPatchRim;

// Sets each sample of a square to value(its index in a patch).
template <typename Value>
void fill_square(float* __restrict square, const Value& value) {
  for (int y = 0; y < kSide; ++y) {
    for (int x = 0; x < kSide; ++x)
      square[y * kSide + x] = value(kSquareStart + y * kPatchSide + x);
  }
}

// The covariance of two patches' fine detail, which is the variance if both are one white noise.
float fine_covariance(const float* a, const float* b) {
  return mean_of([&](int i) {
           const int at = kSquareStart + i / kSide * kPatchSide + i % kSide;
           return (a[at + kPatchSide] - a[at]) * (b[at + kPatchSide] - b[at]);
         }) /
         2;
}

void subtract(float* __restrict from, float factor, const float* __restrict square) {
  for (int i = 0; i < kSquareSamples; ++i) from[i] -= factor * square[i];
}

float ratio(float a, float b) { return b > 0 ? a / b : 0; }

// A shift by a fraction of a sample changes a picture by a mix of its slopes, as in Lucas and
// Kanade's method, and a fade changes it in proportion to itself. This takes the best such mix out
// of a difference. The picture is the sum of the two frames, whose noise is independent of that in
// their difference. Returns the variance that the shift has explained.
[[gnu::noinline]] float remove_shift_and_fade(const float* last, const float* latest,
                                              float* difference) {
  float sum[kPatchSamples];
  for (int i = 0; i < kPatchSamples; ++i) sum[i] = last[i] + latest[i];
  float across[kSquareSamples];
  fill_square(across, [&](int at) { return sum[at]; });
  remove_mean(across);
  // Where the sum holds no more than the difference it is all noise, and a fit to it would only
  // take noise away.
  const float contrast = mean_product(across, across);
  const float picture = 1 - 2 * ratio(mean_product(difference, difference), contrast);
  if (!(contrast > 0 && picture > 0)) return 0;
  // Noise lends itself a little to any fit, so only what goes beyond that is taken out.
  // Correlated noise lends itself more, since it has fewer samples that are free.
  const float steps = mean_of([&](int i) {
    const float step = difference[i] - difference[(i + kSide) % kSquareSamples];
    return step * step / 2;
  });
  const float chance_share =
      0.1F * std::clamp(ratio(mean_product(difference, difference), steps), 1.0F, 4.0F);
  const auto take_out = [&](const float* term, float energy, float most) {
    const float along = mean_product(term, difference);
    const float explained = along * ratio(along, energy);
    const float by_chance = chance_share * (mean_product(difference, difference) - explained);
    if (!(explained > by_chance)) return;
    const float factor = picture * (1 - by_chance / explained) * along / energy;
    subtract(difference, std::clamp(factor, -most, most), term);
  };
  constexpr float kMostFade = 0.15F;
  take_out(across, contrast, kMostFade);

  // The outer taps keep the slope true up to fine detail.
  const auto slope = [&](float* square, int step) {
    fill_square(square, [&](int at) {
      return sum[at + step] - sum[at - step] - 0.3F * (sum[at + 2 * step] - sum[at - 2 * step]);
    });
    remove_mean(square);
  };
  float down[kSquareSamples];
  slope(across, 1);
  slope(down, kPatchSide);
  const float across_energy = mean_product(across, across);
  subtract(down, ratio(mean_product(across, down), across_energy), across);
  const float before = mean_product(difference, difference);
  take_out(across, across_energy, INFINITY);
  take_out(down, mean_product(down, down), INFINITY);
  return before - mean_product(difference, difference);
}

// The deviation is measured by the mean size of the samples that are not far out, in a few rounds.
// Noise that follows a sharp picture has long tails too, so samples are left out only if they hold
// most of the energy.
[[gnu::noinline]] void remove_outliers(float* difference, float least_outlier) {
  constexpr float kFarOut = 2.2F;
  constexpr float kDeviationPerSize = 1.34F;  // For Gaussian noise that is cut there.
  constexpr float kOutlier = 4;
  const float variance = mean_product(difference, difference);
  float centre = 0;
  float deviation = std::sqrt(variance);
  float sizes[kSquareSamples];
  float counts[kSquareSamples];
  for (int round = 0; round < 6; ++round) {
    const float limit = kFarOut * deviation;
    for (int i = 0; i < kSquareSamples; ++i) {
      sizes[i] = std::abs(difference[i] - centre);
      counts[i] = sizes[i] <= limit ? 1.0F : 0.0F;
    }
    const float share = mean_of([&](int i) { return counts[i]; });
    if (share == 0) break;
    const float before =
        std::exchange(deviation, kDeviationPerSize * mean_product(sizes, counts) / share);
    if (deviation > 0.9F * before) break;
    centre = mean_product(difference, counts) / share;
  }
  if (variance <= 3 * deviation * deviation) return;
  const float limit = std::max(kOutlier * deviation, least_outlier);
  for (int i = 0; i < kSquareSamples; ++i)
    difference[i] = std::abs(difference[i] - centre) <= limit ? difference[i] : centre;
}

void keep(const float* coefficients, float change, LastDifference& kept) {
  // No coefficient can hold more than the whole energy.
  kept.exists = true;
  kept.change = change;
  kept.unit = std::sqrt(2 * kSquareSamples * change) / INT16_MAX;
  const float scale = ratio(1, kept.unit);
  for (int i = 0; i < kSquareSamples; ++i)
    kept.codes[i] = static_cast<int16_t>(coefficients[i] * scale);
}

// Multiplies a difference, as a DCT, with the one before it.
void relate(const float* coefficients, const LastDifference& kept, ProbeReading& reading) {
  // Noise can at most halve a difference from one frame to the next. A greater fall means that the
  // last one was of a cut or a wrong match, and it would swamp the product.
  const bool had_three_frames = reading.has_three_frames;
  reading.has_three_frames = kept.exists && kept.change < 4 * reading.change;
  if (!reading.has_three_frames) {
    reading.freshness = 1;
    return;
  }
  float earlier[kSquareSamples];
  for (int i = 0; i < kSquareSamples; ++i)
    earlier[i] = static_cast<float>(kept.codes[i]) * -kept.unit;
  reading.lower_bound = band_products(earlier, coefficients);
  const float freshness = 2 * reading.lower_bound.mean() / (kept.change + reading.change);
  reading.freshness +=
      (freshness - reading.freshness) / (had_three_frames ? float{kFramesAveraged} : 1.0F);
}

}  // namespace

Bands ProbeReading::upper_bound() const {
  // Of two frames, the change is the mean of their noise. The new one may have the greater part.
  Bands bound;
  bound.add(spectrum, has_three_frames ? 2 : std::max(growth, 1.0F));
  if (!has_three_frames) return bound;
  bound.add(lower_bound, -1);
  return bound;
}

Bands ProbeReading::curvature_bound() const {
  if (!has_three_frames) return upper_bound();
  Bands bound;
  bound.add(spectrum, std::max(growth, 1.0F));
  bound.add(lower_bound, std::max(growth, 1.0F));
  return bound;
}

void describe_patch(const float* patch, ProbeReading& reading) {
  reading.detail = fine_covariance(patch, patch);
  reading.mean =
      mean_of([&](int i) { return patch[kSquareStart + i / kSide * kPatchSide + i % kSide]; });
}

void compare_patches(const float* last, const float* latest, float least_outlier,
                     LastDifference& last_difference, ProbeReading& reading) {
  const float last_detail = reading.detail;
  describe_patch(latest, reading);
  reading.growth = ratio(2 * reading.detail, reading.detail + last_detail);
  const float lasting = fine_covariance(last, latest);
  reading.lasting_detail +=
      (lasting - reading.lasting_detail) / (last_difference.exists ? float{kFramesAveraged} : 1.0F);

  float difference[kSquareSamples];
  fill_square(difference, [&](int at) { return latest[at] - last[at]; });
  float step = remove_mean(difference);
  const float whole_change = mean_product(difference, difference);
  const float shifted = remove_shift_and_fade(last, latest, difference) / 2;
  reading.shifted = std::max(shifted, last_difference.exists ? reading.shifted / 2 : 0);
  if (least_outlier < INFINITY) remove_outliers(difference, least_outlier);
  transform_square(difference);
  step += difference[0] / kSide;
  reading.swing = step - reading.step;
  reading.step = step;
  difference[0] = 0;

  reading.spectrum = {};
  reading.spectrum.add(band_products(difference, difference), 0.5F);
  reading.change = reading.spectrum.mean();
  if (!(reading.change + reading.detail < kGreatestSigma * kGreatestSigma)) {
    reading = {};
    last_difference.exists = false;
    return;
  }
  // What is left once all has been taken out is only rounding.
  if (reading.change < std::max(1e-6F * whole_change, kLeastSigma * kLeastSigma))
    reading.change = 0;
  relate(difference, last_difference, reading);
  keep(difference, reading.change, last_difference);
}

}  // namespace sureband::detail
