#include "src/noise/histogram.h"

#include <algorithm>
#include <cmath>

namespace sureband::detail {

void Histogram::add(float busyness, const float* values) const {
  if (anchor() == 0) anchor() = busyness;
  const int bin = std::min(static_cast<int>(position_of(busyness)), kBins - 1);
  for (int column = 0; column < columns_; ++column) at(bin, column) += values[column];
}

float Histogram::position_of(float busyness) const {
  constexpr float kAnchorPosition = 46.5F;
  if (!(busyness > 0)) return 0;
  return std::clamp(kAnchorPosition + kOctave * std::log2(busyness / anchor()), 0.0F, float{kBins});
}

float Histogram::position_after(float blocks) const {
  for (int bin = 0; bin < kBins; ++bin) {
    const float here = at(bin, kCount);
    if (here > 0 && here >= blocks) return static_cast<float>(bin) + blocks / here;
    blocks -= here;
  }
  return kBins;
}

float Histogram::sum(int column, float from, float to) const {
  float total = 0;
  for (int bin = std::max(static_cast<int>(from), 0); bin < kBins && static_cast<float>(bin) < to;
       ++bin) {
    const auto start = static_cast<float>(bin);
    total += at(bin, column) * (std::min(to, start + 1) - std::max(from, start));
  }
  return total;
}

float Histogram::mean(int column, float from, float to) const {
  const float count = sum(kCount, from, to);
  return count > 0 ? sum(column, from, to) / count : 0;
}

}  // namespace sureband::detail
