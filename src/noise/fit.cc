#include "src/noise/fit.h"

#include <algorithm>
#include <cmath>

namespace sureband::detail {
namespace {

constexpr int kCount = Histogram::kCount;
constexpr int kHigh = Histogram::kHigh;
constexpr float kOctave = Histogram::kBinsPerOctave;

constexpr float kLeastColouredTilt = 2.5F;
constexpr float kTiltRamp = 1.5F;
constexpr float kWideOctaves = 2;
constexpr float kLowestBandCap = 2;
constexpr float kColouredGain = 1.5F;

// A stretch of a histogram.
struct Selection {
  float from = 0;
  float to = 0;
};

bool enough_blocks(float noisy, int seen) {
  return noisy >= std::max(1.0F, 0.04F * static_cast<float>(seen));
}

// Noise piles blocks up at one busyness, with as much energy high as low. A large pile is the
// noise even if some blocks lie far below it: those are an overlay, or a cleaner inset.
float start_of_noise(const Histogram& histogram) {
  float largest = 0.15F * histogram.blocks();
  float start = 0;
  for (int bin = 0; bin < Histogram::kBins; ++bin) {
    const auto from = static_cast<float>(bin);
    const float pile = histogram.sum(kCount, from, from + 3);
    if (pile <= largest ||
        histogram.position_of(histogram.mean(kHigh, from, from + 3)) < from + 0.5F)
      continue;
    largest = pile;
    start = std::max(from - kOctave, 0.0F);
  }
  return start;
}

// The flattest few blocks, and then all that are no busier than white noise of their level.
Selection select_flat(const Histogram& histogram) {
  const float from = start_of_noise(histogram);
  const float skipped = histogram.sum(kCount, 0, from);
  const float blocks = histogram.blocks() - skipped;
  const float least =
      histogram.position_after(skipped + std::max(0.05F * blocks, std::min(0.5F * blocks, 16.0F)));
  Selection flat{from, least};
  for (int round = 0; round < 3; ++round) {
    flat.to =
        std::max(least, histogram.position_of(1.05F * histogram.mean(kHigh, flat.from, flat.to)));
  }
  return flat;
}

struct Bands {
  Bands(const Histogram& histogram, Selection selection) {
    for (int band = 0; band < kBands; ++band) {
      variance[band] = histogram.mean(Histogram::kFirstExtra + band, selection.from, selection.to);
    }
  }
  float variance[kBands] = {};
};

struct Point {
  float level = 0;
  float variance = 0;
  float weight = 0;
};

// Least squares in relative error. Texture can only raise a point, so high ones count for less.
SensorModel refit_line(const Point* points, int count, const SensorModel& previous) {
  double w = 0;
  double x = 0;
  double y = 0;
  double xx = 0;
  double xy = 0;
  for (const Point* point = points; point != points + count; ++point) {
    const double expected = previous.shot * point->level + previous.read;
    const double excess = expected > 0 ? std::max(point->variance / expected - 1, 0.0) / 0.15 : 0;
    const double weight = point->weight / (1 + excess * excess) / point->variance / point->variance;
    w += weight;
    x += weight * point->level;
    y += weight * point->variance;
    xx += weight * point->level * point->level;
    xy += weight * point->level * point->variance;
  }
  const double spread = xx / w - (x / w) * (x / w);
  // Levels that hardly differ say nothing about a slope.
  const double shot = spread > 0.01 * xx / w ? std::max((xy / w - x / w * y / w) / spread, 0.0) : 0;
  SensorModel model = previous;
  model.shot = static_cast<float>(shot);
  model.read = static_cast<float>(y / w - shot * x / w);
  return model;
}

}  // namespace

NoiseProfile fit_additive(const Histogram& histogram, int seen) {
  if (!enough_blocks(histogram.blocks(), seen)) return {};
  const Selection flat = select_flat(histogram);
  const Bands flattest(histogram, flat);
  float white = histogram.mean(kHigh, flat.from, flat.to);
  // A fine pattern across the whole picture lifts the high frequencies alone, as no noise does.
  const float quietest = *std::min_element(flattest.variance + 1, flattest.variance + 5);
  if (white > 1.7F * quietest) white = 1.1F * quietest;
  if (!(white > 0)) return {};

  // Picture detail in the flattest blocks can tilt their spectrum a little; camera processing
  // tilts it a lot. The change from one reading to the other is gradual, lest a video flicker.
  const float tilt =
      (flattest.variance[1] + flattest.variance[2] + flattest.variance[3]) / (3 * white);
  const float coloured = std::clamp((tilt - kLeastColouredTilt) / kTiltRamp, 0.0F, 1.0F);
  if (coloured == 0) return {std::sqrt(white)};

  // Coloured noise was chosen by the very frequencies that hold it, so the flattest blocks read
  // low. A wider choice takes in the rest of its pile.
  Bands wide(histogram, {flat.from, flat.to + kWideOctaves * kOctave});
  // The lowest band holds the picture's gradients too.
  wide.variance[0] = std::min(wide.variance[0], kLowestBandCap * wide.variance[1]);
  for (float& variance : wide.variance)
    variance = white + coloured * (kColouredGain * variance - white);
  return NoiseProfile::from_bands(wide.variance);
}

SensorModel fit_sensor(float* storage, int seen, float black) {
  Point points[kSensorOctaves];
  int count = 0;
  float blocks = 0;
  float level_sum = 0;
  for (int octave = 0; octave < kSensorOctaves; ++octave) {
    const Histogram histogram(storage + octave * Histogram::floats(kSensorColumns), kSensorColumns);
    if (histogram.blocks() == 0) continue;
    blocks += histogram.blocks();
    level_sum += histogram.sum(Histogram::kFirstExtra, 0, Histogram::kBins);
    const Selection flat = select_flat(histogram);
    const float variance = histogram.mean(kHigh, flat.from, flat.to);
    if (!(variance > 0)) continue;
    // An octave with no block as flat as pure noise is all texture, and barely counts.
    const float trust =
        histogram.sum(kCount, flat.from, histogram.position_of(1.2F * variance)) + 0.01F;
    points[count++] = {histogram.mean(Histogram::kFirstExtra, flat.from, flat.to), variance,
                       std::min(trust, 200.0F)};
  }
  SensorModel model{0, 0, black, 0};
  if (count == 0 || !enough_blocks(blocks, seen)) return model;
  model.typical_level = level_sum / blocks;
  for (int round = 0; round < 4; ++round) model = refit_line(points, count, model);
  return model;
}

}  // namespace sureband::detail
