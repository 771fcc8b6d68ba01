#include "src/defects/banding.h"

#include <algorithm>
#include <cmath>

#include "src/defects/median.h"

namespace sureband::detail {
namespace {

constexpr int kRowsAbove = 16;

// The rise from one row to the next, and its uncertainty. From here on, the unit is the standard
// deviation of the offsets.
struct Link {
  float rise = 0;
  float variance = 1e6F;  // So large that the link says nothing.
};

Link link_of(const RowRise& measured, float unit) {
  const float rise = measured.rise / unit;
  const float doubt = measured.doubt / unit;
  // Offsets differ by this much only once in 2,000 rows, so a larger rise is an edge in the scene.
  constexpr float kEdge = 5;
  if (!measured.known || !(std::abs(rise) < kEdge && doubt < 1e3F)) return {};
  return {rise, doubt * doubt};
}

// What the rows on one side say of a row's offset. The default values are the prior.
struct Belief {
  float mean = 0;
  float variance = 1;

  // The belief about the next row, before that row's own prior is combined with it.
  [[nodiscard]] Belief across(float rise, float added) const {
    return {mean + rise, variance + added};
  }
  [[nodiscard]] Belief with(const Belief& other) const {
    const float total = variance + other.variance;
    return {(mean * other.variance + other.mean * variance) / total,
            variance * other.variance / total};
  }
};

// The scene's brightness slope down the rows. The same Kalman filter runs on the rises and on a
// unit slope, and the slope is the least-squares fit of the second result to the first.
float slope_of(const Link* links, int count) {
  Belief data;
  Belief ramp;
  float product = 0;
  float square = 4;  // Slopes are rarely steeper than half a unit a row.
  for (int i = 0; i < count; ++i) {
    data = data.across(links[i].rise, links[i].variance);
    ramp = ramp.across(1, links[i].variance);
    product += data.mean * ramp.mean / (1 + data.variance);
    square += ramp.mean * ramp.mean / (1 + data.variance);
    data = data.with({});
    ramp = ramp.with({});
  }
  return product / square;
}

}  // namespace

// The standard deviation of the offsets: the root of minus the covariance of successive rises, each
// summed over span_ rows. Large rises are clamped, since they are the scene's edges.
float Banding::deviation() const {
  const int first = std::max(count_ - kKept, 0);
  float sizes[kKept] = {};
  int known_rows = 0;
  for (int row = first; row < count_; ++row) {
    if (into(row).known) sizes[known_rows++] = std::abs(into(row).rise);
  }
  const float limit = 4 * median(sizes, known_rows);
  if (!(limit > 0)) return 0;
  float mean = 0;
  for (int row = first; row < count_; ++row)
    mean += std::clamp(into(row).rise, -limit, limit) / static_cast<float>(known_rows);
  const auto centred = [&](int row) {
    return std::clamp((into(row).rise - mean) / limit, -1.0F, 1.0F);
  };
  float covariance = 0;
  float pairs = 0;
  for (int row = first + 2 * span_ - 1; row < count_; ++row) {
    float later = 0;
    float earlier = 0;
    bool known = true;
    for (int i = 0; i < span_; ++i) {
      later += centred(row - i);
      earlier += centred(row - span_ - i);
      known = known && into(row - i).known && into(row - span_ - i).known;
    }
    covariance += known ? later * earlier : 0;
    pairs += known ? 1.0F : 0.0F;
  }
  return covariance < 0 ? limit * std::sqrt(-covariance / pairs) : 0;
}

float Banding::offset(int row) const {
  const float unit = deviation();
  if (!(unit > 0 && std::isfinite(unit))) return 0;
  const int top = std::max(row - kRowsAbove, 0);
  const int count = count_ - 1 - top;
  Link links[kRowsAbove + kRowsBelow];  // Link i leads from row top + i to the next.
  for (int i = 0; i < count; ++i) links[i] = link_of(into(top + i + 1), unit);
  const float slope = slope_of(links, count);

  Belief above;
  for (int i = 0; i < row - top; ++i) {
    above = above.across(links[i].rise - slope, links[i].variance).with({});
  }
  Belief below;
  for (int i = count - 1; i >= row - top; --i) {
    below = below.across(slope - links[i].rise, links[i].variance);
    below = below.with(i == row - top ? above : Belief());
  }
  return unit * (row == count_ - 1 ? above : below).mean;
}

}  // namespace sureband::detail
