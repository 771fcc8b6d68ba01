#include "src/defects/column_fit.h"

#include <algorithm>
#include <cmath>

#include "src/defects/median.h"

namespace sureband::detail {
namespace {

// The ratio of median to mean, for the square of a Gaussian value and for a Fourier term's power.
constexpr float kMedianSquare = 0.455F;
constexpr float kMedianPower = 0.693F;

// These are round numbers that balance stripes left against lines lost, as tests/defects/measure.py
// prints them. The unit is the standard deviation of the stripes.
constexpr float kScatterShare = 0.125F;  // How much of the bands' scatter to deduct as texture.
constexpr float kEdge = 4.25F;           // Three standard deviations of a rise.
constexpr float kLine = 3;
constexpr float kLeastVariance = 0.003F;  // So that no error carries much beyond 20 columns.
constexpr float kMisfitShare = 0.2F;
constexpr int kSlopeReach = 16;
constexpr float kPeakPower = 8;  // White stripes reach this at one frequency in 3,000.

constexpr float kUnknown = INFINITY;

float square(float value) { return value * value; }

// The variance that a link gains from a value that may be too large for a stripe. It grows so
// steeply that the link counts fully a little below `limit`, and hardly at all a little above.
float doubt_beyond(float limit, float value) { return square(square(square(value / limit))); }

float alternating(int index, float size) { return index % 2 == 0 ? size : -size; }

}  // namespace

template <typename Value>
float ColumnFit::median_of_known(int links, const Value& value_at) {
  const float* const variances = rows_[kVariances];
  float* const values = rows_[kValues];
  for (int i = 0; i < links; ++i) values[i] = variances[i] < kUnknown ? value_at(i) : NAN;
  return median(values, links);
}

float ColumnFit::change(const RiseSums& before, const RiseSums& now, int count) {
  float* const variances = rows_[kVariances];
  for (int x = 0; x < count; ++x) {
    const bool known = before.weights[x] > 0 && now.weights[x] > 0;
    variances[x] = known ? 1 / before.weights[x] + 1 / now.weights[x] : kUnknown;
  }
  const float found = median_of_known(count, [&](int x) {
    return square(now.rises[x] / now.weights[x] - before.rises[x] / before.weights[x]);
  });
  const float by_chance = median_of_known(count, [&](int x) { return variances[x]; });
  // Bands see the same objects as their neighbours, so the variances understate the scatter.
  return std::max(found / kMedianSquare - 4 * by_chance, 0.0F);
}

// Odd and even columns often have converters of their own. No lens passes so fine a pattern, so it
// belongs to the sensor even though it is periodic. Returns the offset of the even columns.
float ColumnFit::take_out_alternation(int links) {
  float* const rises = rows_[kRises];
  const auto shown_at = [&](int i) { return alternating(i, rises[i + 1] - rises[i]) / 4; };
  const float offset = median_of_known(links - 1, shown_at);
  // A fence can sway the median, but it does not show in nine columns of ten.
  int against = 0;
  for (int i = 0; i < links - 1; ++i)
    against += rows_[kVariances][i] < kUnknown && !(shown_at(i) / offset > 0.25F) ? 1 : 0;
  if (offset == 0 || 10 * against > links) return 0;
  for (int i = 0; i < links; ++i) rises[i] += alternating(i, 2 * offset);
  return offset;
}

float ColumnFit::stripe_variance(const Chain& chain, int bands) {
  const float* const rises = rows_[kRises];
  float* const powers = rows_[kValues];
  const float by_spectrum =
      median(powers, spectrum_.octave_powers(rises, chain.links, span_, powers)) / kMedianPower;
  // The second difference of the offsets has six times their variance, and no slope sways it.
  const float by_size = median_of_known(chain.links - 2 * span_ + 1,
                                        [&](int i) {
                                          float change = 0;
                                          for (int j = i; j < i + span_; ++j)
                                            change += rises[j + span_] - rises[j];
                                          return square(change);
                                        }) /
                        (6 * kMedianSquare);
  const float scatter = median_of_known(chain.links, [&](int i) {
    const int x = chain.column(i);
    const float weight = chain.sums.weights[x];
    return chain.sums.squares[x] / weight - square(chain.sums.rises[x] / weight);
  });
  // A few bands that lie together understate how much a texture changes.
  const float share = kScatterShare + 16 / square(static_cast<float>(bands));
  return std::min(by_spectrum, by_size) - share * std::max(scatter, 0.0F);
}

// Minimises the sum of the squared offsets and of each link's weighted squared misfit, which is a
// tridiagonal system, by Thomas's algorithm.
void ColumnFit::solve_chain(int links) {
  const float* const rises = rows_[kRises];
  const float* const slopes = rows_[kSlopes];
  const float* const weights = rows_[kWeights];
  float* const offsets = rows_[kOffsets];
  float* const shares = rows_[kValues];
  float stiffness = 1;  // How firmly the prior and the columns to its left fix this offset.
  float pull = 0;
  for (int i = 0; i < links; ++i) {
    const float rise = rises[i] - slopes[i];
    shares[i] = weights[i] / (weights[i] + stiffness);
    offsets[i] = (pull - weights[i] * rise) / (weights[i] + stiffness);
    pull = shares[i] * (pull + stiffness * rise);
    stiffness = 1 + shares[i] * stiffness;
  }
  offsets[links] = pull / stiffness;
  for (int i = links - 1; i >= 0; --i) offsets[i] += shares[i] * offsets[i + 1];
}

// Fits twice, in units of the stripes' standard deviation. The first fit's misfit belongs to the
// scene. The second takes its local mean as a slope, and trusts a link less for what remains.
void ColumnFit::find_offsets(int links) {
  const float* const rises = rows_[kRises];
  const float* const offsets = rows_[kOffsets];
  float* const variances = rows_[kVariances];
  float* const weights = rows_[kWeights];
  float* const slopes = rows_[kSlopes];
  for (int i = 0; i < links; ++i) {
    variances[i] += kLeastVariance + doubt_beyond(kEdge, rises[i]);
    weights[i] = 1 / variances[i];
    slopes[i] = 0;
  }
  solve_chain(links);

  float* const misfits = rows_[kValues];
  for (int i = 0; i < links; ++i) misfits[i] = rises[i] - (offsets[i + 1] - offsets[i]);
  for (int i = 0; i < links; ++i) {
    float sum = 0;
    float weight = 1;
    for (int j = std::max(i - kSlopeReach, 0); j < std::min(i + kSlopeReach + 1, links); ++j) {
      sum += weights[j] * misfits[j];
      weight += weights[j];
    }
    slopes[i] = sum / weight;
  }
  // A thin line shows more plainly in how far its column stands out than in either rise.
  const auto doubt_of_column = [&](int i) {
    if (i == 0 || i == links) return 0.0F;
    // The height that the misfits on both sides agree on, which for an edge is none.
    const auto [low, high] = std::minmax({misfits[i - 1], -misfits[i]});
    return doubt_beyond(kLine, offsets[i] + std::clamp(0.0F, low, high));
  };
  for (int i = 0; i < links; ++i) {
    weights[i] = 1 / (variances[i] + kMisfitShare * square(misfits[i] - slopes[i]) +
                      doubt_of_column(i) + doubt_of_column(i + 1));
  }
  solve_chain(links);
}

void ColumnFit::fit(const RiseSums& sums, int bands, int width, int pitch, float* offsets) {
  std::fill_n(offsets, width, 0.0F);
  float* const rises = rows_[kRises];
  float* const variances = rows_[kVariances];
  for (int first = 0; first < pitch; ++first) {
    const Chain chain{sums, first, pitch, width / pitch - 1};
    if (chain.links < RowSpectrum::kShortest) return;
    for (int i = 0; i < chain.links; ++i) {
      const float weight = sums.weights[chain.column(i)];
      rises[i] = weight > 0 ? sums.rises[chain.column(i)] / weight : 0;
      variances[i] = weight > 0 ? 1 / weight : kUnknown;
    }
    // What varies in a frame that is mostly blank is a drawing, and no sensor's work.
    if (2 * std::count(variances, variances + chain.links, kUnknown) > chain.links) continue;
    const float alternation = take_out_alternation(chain.links);
    for (int i = 0; i <= chain.links; ++i) offsets[chain.column(i)] = alternating(i, alternation);

    const float variance = stripe_variance(chain, bands);
    if (!(variance > 0 && variance < kUnknown)) continue;
    const float deviation = std::sqrt(variance);
    for (int i = 0; i < chain.links; ++i) {
      rises[i] = std::clamp(rises[i] / deviation, -1e3F, 1e3F);
      variances[i] /= variance;
    }
    find_offsets(chain.links);
    float* const white = rows_[kValues];
    spectrum_.drop_peaks(rows_[kOffsets], chain.links + 1, kPeakPower, white);
    for (int i = 0; i <= chain.links; ++i) offsets[chain.column(i)] += deviation * white[i];
  }
}

}  // namespace sureband::detail
