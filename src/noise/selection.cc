#include "src/noise/selection.h"

#include <algorithm>
#include <cmath>

namespace sureband::detail {

float start_of_noise(const Histogram& histogram) {
  const float least = 0.15F * histogram.blocks();
  float largest = least;
  float start = 0;
  for (int bin = 0; bin < Histogram::kBins; ++bin) {
    const auto from = static_cast<float>(bin);
    const float pile = histogram.sum(kCount, from, from + 3);
    if (pile <= (from > start + 5 * kOctave ? least : largest)) continue;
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

bool enough_blocks(float noisy, int seen) {
  return noisy >= std::max(1.0F, 0.04F * static_cast<float>(seen));
}

Selection select_flat(const Histogram& histogram, float from) {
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

}  // namespace sureband::detail
