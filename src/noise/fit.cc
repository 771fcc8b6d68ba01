#include "src/noise/fit.h"

#include <algorithm>
#include <cmath>

namespace sureband::detail {
namespace {

constexpr int kCount = Histogram::kCount;
constexpr int kHigh = Histogram::kHigh;
constexpr float kOctave = Histogram::kBinsPerOctave;

// A camera's noise varies over the picture and its flat blocks are the quietest; much of its chroma
// noise is also wider than a block. These make up for that, and were fitted to real photographs.

constexpr float kColouredLumaGain = 1.35F;
constexpr float kColouredChromaGain = 5;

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
    if (pile <= largest) continue;
    const float centre =
        from + 0.5F +
        (histogram.sum(kCount, from + 1, from + 3) + histogram.sum(kCount, from + 2, from + 3)) /
            pile;
    if (std::abs(histogram.position_of(histogram.mean(kHigh, from, from + 3)) - centre) > 1)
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
        std::max(least, histogram.position_of(0.95F * histogram.mean(kHigh, flat.from, flat.to)));
  }
  return flat;
}

float ramp(float value, float from, float to) {
  return value > from ? std::min((value - from) / (to - from), 1.0F) : 0;
}

// How many times busier than the very flattest blocks the flatter third is. Noise sets a floor
// that blocks crowd against; in a clean picture that is all texture they trail off.
float scatter(const Histogram& histogram, float from) {
  const float skipped = histogram.sum(kCount, 0, from);
  const float blocks = histogram.blocks() - skipped;
  const auto at = [&](float share) { return histogram.position_after(skipped + share * blocks); };
  return std::exp2(((at(0.15F) + at(0.3F)) / 2 - at(0.02F)) / kOctave);
}

struct Bands {
  Bands(const Histogram& histogram, Selection selection) {
    for (int band = 0; band < kBands; ++band) {
      variance[band] = histogram.mean(Histogram::kFirstExtra + band, selection.from, selection.to);
    }
  }
  [[nodiscard]] float middle() const { return (variance[2] + variance[3] + variance[4]) / 3; }

  float variance[kBands] = {};
};

// The high frequencies' energy, unless the middle ones have less. Then the excess is a fine pattern
// or the picture's own grain, which no white noise accounts for.
float white_variance(const Histogram& histogram, Selection flat) {
  const float high = histogram.mean(kHigh, flat.from, flat.to);
  // Far enough out that the choice of blocks no longer biases the frequencies that it was made on.
  const Selection unbiased{flat.from,
                           std::max(flat.to + kOctave / 2, histogram.position_of(1.5F * high))};
  const Bands bands(histogram, unbiased);
  const float quietest = *std::min_element(bands.variance + 1, bands.variance + kBands);
  // The least of several readings is low by chance, the more so the fewer the blocks.
  const float chance = 1.5F / std::sqrt(histogram.sum(kCount, unbiased.from, unbiased.to));
  return std::min({high, 1.02F * bands.middle(), (1.02F + chance) * quietest});
}

// How much a tilted spectrum looks like a camera's noise and not like the picture, from 0 to 1.
float noise_likeness(const Histogram& histogram, Selection flat, Selection wide, float tilt) {
  // In texture, a busier block is busier at every frequency.
  const float growth =
      histogram.mean(kHigh, wide.from, wide.to) / histogram.mean(kHigh, flat.from, flat.to);
  const float steady = 1 - ramp(growth - std::min(1.1F + 0.135F * tilt, 3.5F), 0, 0.5F);
  const float crowded = 1 - ramp(scatter(histogram, flat.from), 4.8F, 6.2F);
  // Noise falls away gently from the lowest frequencies, where a regular pattern has a peak.
  const Bands bands(histogram, wide);
  const float* const variance = bands.variance;
  const float peak = *std::max_element(variance + 1, variance + kBands);
  const float falling = 1 - ramp(peak / variance[0], 1.05F, 1.35F);
  const float gentle =
      ramp((variance[3] - variance[kBands - 1]) / (peak - variance[kBands - 1]), 0.06F, 0.11F);
  return steady * crowded * falling * gentle;
}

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

NoiseProfile fit_additive(const Histogram& histogram, int seen, const NoiseProfile* luma) {
  const bool chroma = luma != nullptr;
  if (!enough_blocks(histogram.blocks(), seen)) return {};
  const Selection flat = select_flat(histogram);
  const float white = white_variance(histogram, flat);
  if (!(white > 0)) return {};
  // Coloured noise was chosen by the very frequencies that hold it, so the flattest blocks read
  // low. A wider choice takes in the rest of its pile.
  const Selection wide{flat.from, flat.to + 2 * kOctave};
  // Detail can tilt the flattest blocks' spectrum a little; camera processing tilts it a lot, and
  // all over the picture. Every test is gradual, lest a video flicker between two readings.
  const Bands flattest(histogram, flat);
  const float tilt = (flattest.variance[1] + flattest.variance[2] + flattest.variance[3]) /
                     (3 * histogram.mean(kHigh, flat.from, flat.to));
  const float widespread = ramp(histogram.blocks() / static_cast<float>(seen), 0.3F, 0.5F);
  const float vouched = chroma ? ramp(luma->correlation, 0, 0.3F) : 0;
  const float coloured =
      ramp(tilt, 2.5F, 4) *
      std::max(widespread * noise_likeness(histogram, flat, wide, tilt), vouched);
  if (coloured == 0) return {std::sqrt(white)};

  Bands bands(histogram, wide);
  // The lowest band holds the picture's gradients too.
  bands.variance[0] = std::min(bands.variance[0], (chroma ? 4 : 1.4F) * bands.variance[1]);
  const float gain = chroma ? kColouredChromaGain : kColouredLumaGain;
  for (float& variance : bands.variance) variance = white + coloured * (gain * variance - white);
  return NoiseProfile::from_bands(bands.variance);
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
