// The line of variance against brightness, from a histogram for each octave.
#include <algorithm>
#include <cmath>

#include "src/noise/fit.h"
#include "src/noise/selection.h"

namespace sureband::detail {
namespace {

struct Point {
  float level = 0;
  float variance = 0;
  float weight = 0;
  float ceiling = 0;  // The most that the noise can be here, allowing for chance.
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
  double shot = spread > 0.01 * xx / w ? std::max((xy / w - x / w * y / w) / spread, 0.0) : 0;
  // Only an unstated black level lets the line reach zero above it.
  if (previous.black > 0 && y < shot * x && xy > 0) shot = xy / xx;
  SensorModel model = previous;
  model.shot = static_cast<float>(shot);
  model.read = static_cast<float>(y / w - shot * x / w);
  if (previous.black > 0) model.read = std::max(model.read, 0.0F);

  // Since texture only raises points, the line may not pass above any point.
  float scale = 1;
  for (const Point* point = points; point != points + count; ++point) {
    const float expected = model.shot * point->level + model.read;
    if (expected * scale > point->ceiling) scale = point->ceiling / expected;
  }
  model.shot *= scale;
  model.read *= scale;
  return model;
}

}  // namespace

SensorModel fit_sensor(float* storage, int seen, float black) {
  Point points[kSensorOctaves];
  int count = 0;
  float blocks = 0;
  float level_sum = 0;
  for (int octave = 0; octave < kSensorOctaves; ++octave) {
    const Histogram histogram(storage + octave * Histogram::floats(kSensorColumns), kSensorColumns);
    if (histogram.blocks() == 0) continue;
    blocks += histogram.blocks();
    level_sum += histogram.sum(kFirstExtra, 0, Histogram::kBins);
    // A mosaic aliases texture until it looks like white noise, so no pile is preferred here.
    const Selection flat = select_flat(histogram, 0);
    const float variance = histogram.mean(kHigh, flat.from, flat.to);
    if (!(variance > 0)) continue;
    // An octave with no block as flat as pure noise is all texture, and barely counts.
    const float trust =
        histogram.sum(kCount, flat.from, histogram.position_of(1.2F * variance)) + 0.01F;
    points[count++] = {
        histogram.mean(kFirstExtra, flat.from, flat.to), variance, std::min(trust, 200.0F),
        variance * (1.05F + 1 / std::sqrt(histogram.sum(kCount, flat.from, flat.to)))};
  }
  SensorModel model{0, 0, black, 0};
  if (count == 0 || !enough_blocks(blocks, seen)) return model;
  model.typical_level = level_sum / blocks;
  for (int round = 0; round < 8; ++round) model = refit_line(points, count, model);
  return model;
}

}  // namespace sureband::detail
