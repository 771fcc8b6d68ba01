#include "src/probes/level_map.h"

#include <algorithm>
#include <cmath>

namespace sureband::detail {
namespace {

// A factor of 0 could not be divided by, and one knot that few probes hold must not run away.
constexpr float kLeastFactor = 1.0F / 1024;
constexpr float kGreatestCurve = 16;

bool is_flat(const float* values, int count, float ratio) {
  const auto [least, most] = std::minmax_element(values, values + count);
  return *most < ratio * *least;
}

}  // namespace

// Calls visit(other, weight) for the 3x3 cells around a probe's, with weights of 1, 2 and 4.
template <typename Visit>
void LevelMap::for_each_neighbour(int probe, const Visit& visit) const {
  const int across = probes_->across();
  const int column = probe % across;
  const int row = probe / across;
  for (int y = std::max(row - 1, 0); y <= std::min(row + 1, probes_->down() - 1); ++y) {
    for (int x = std::max(column - 1, 0); x <= std::min(column + 1, across - 1); ++x)
      visit(y * across + x, (y == row ? 2.0F : 1) * (x == column ? 2.0F : 1));
  }
}

// A region is a place where most of the probes around are far from the frame's usual level, as
// another camera's picture is. Their median keeps its edges sharp.
void LevelMap::find_regions() {
  ProbeValues ratios;
  witnesses_->pool.for_each([&](int i) { ratios.add(change(i) / curves_[i]); });
  const float usual = ratios.median();
  for (int i = 0; i < probes_->count(); ++i) {
    const auto ratio_at = [&](int probe) {
      if (!witnesses_->changed.has(probe)) return 1.0F;
      return std::max(vote(probe) / (curves_[probe] * usual), kLeastFactor);
    };
    const auto side_of = [&](float ratio) {
      return ratio > kOtherNoise ? 0 : kOtherNoise * ratio < 1 ? 1 : 2;
    };
    float sides[3][9];
    int counts[3] = {};
    int cells = 0;
    for_each_neighbour(i, [&](int other, float) {
      const float ratio = ratio_at(other);
      sides[side_of(ratio)][counts[side_of(ratio)]++] = ratio;
      ++cells;
    });
    // A corner of a region has four cells in nine.
    int side = side_of(ratio_at(i));
    if (9 * counts[side] < 4 * cells)
      side = static_cast<int>(std::max_element(counts, counts + 3) - counts);
    fields_[i] = side == 2 ? 1 : quantile_of(sides[side], counts[side], 0.49F);
  }
}

// A probe that is not in the pool still speaks against a rise, or a few that only look like noise
// would make one among many that do not.
float LevelMap::vote(int probe) const {
  return witnesses_->pool.has(probe) ? change(probe)
                                     : std::min(change(probe), kPlainChange * witnesses_->floor);
}

int LevelMap::count_misfits() const {
  int misfits = 0;
  witnesses_->pool.for_each([&](int i) {
    const float ratio = change(i) / expected(i);
    misfits += 2 * ratio < 1 || ratio > kOtherNoise ? 1 : 0;
  });
  return misfits;
}

// Each round corrects the last, which a steep curve needs. Until normalise() has taken the level
// out of it, the curve holds variances.
void LevelMap::find_curve() {
  float* const curve = unevenness_->curve;
  for (int knot = 0; knot < kCurveKnots; ++knot) {
    for (int reach = 1; reach <= kCurveKnots; ++reach) {
      ProbeValues near;
      witnesses_->changed.for_each([&](int i) {
        if (std::abs(positions_[i] - static_cast<float>(knot)) < static_cast<float>(reach))
          near.add(vote(i) / expected(i));
      });
      if (near.count() < kQuorum && reach < kCurveKnots) continue;
      curve[knot] *= near.quantile(0.4F);
      break;
    }
  }
  look_up_curve();
}

void LevelMap::look_up_curve() {
  witnesses_->changed.for_each(
      [&](int i) { curves_[i] = interpolate(unevenness_->curve, kCurveKnots, positions_[i]); });
}

LevelMap::OnFloor LevelMap::on_floor(int component) const {
  const auto ratio = [&](int i) { return probes_->reading(component, i).change / expected(i); };
  ProbeValues ratios;
  witnesses_->pool.for_each([&](int i) {
    if (ratio(i) > 0) ratios.add(ratio(i));
  });
  OnFloor found;
  const Floor floor = ratios.floor();
  if (floor.level == 0) return found;
  found.spacing = floor.noise_spacing();
  const float reach = floor.level * floor.reach();
  witnesses_->pool.for_each([&](int i) {
    if (ratio(i) > 0 && ratio(i) < reach) found.probes.add(i);
  });
  return found;
}

// From the quantile to the mean. A knot with few probes leans on the mean of them all.
void LevelMap::refine_curve(const ProbeSet& counted) {
  float sums[kCurveKnots + 1] = {};
  float weights[kCurveKnots + 1] = {};
  float overall = 0;
  counted.for_each([&](int i) {
    const float ratio = change(i) / expected(i);
    const int below = static_cast<int>(positions_[i]);
    const float beyond = positions_[i] - static_cast<float>(below);
    sums[below] += (1 - beyond) * ratio;
    weights[below] += 1 - beyond;
    sums[below + 1] += beyond * ratio;
    weights[below + 1] += beyond;
    overall += ratio;
  });
  overall /= static_cast<float>(counted.count());
  for (int knot = 0; knot < kCurveKnots; ++knot)
    unevenness_->curve[knot] *= (sums[knot] + kQuorum * overall) / (weights[knot] + kQuorum);
  look_up_curve();
}

// Gentle changes, such as lens shading makes, are the mean of what is left around each place. The
// more the probes scatter, the more of them it takes to show one.
void LevelMap::refine_field(const OnFloor& floor) {
  const float scatter = (floor.spacing - 1) / (kWhiteSpacing - 1);
  const float prior = kQuorum * scatter;
  float excess[kMostProbes];
  floor.probes.for_each([&](int i) { excess[i] = change(i) / expected(i) - 1; });
  for (int i = 0; i < probes_->count(); ++i) {
    float sum = 0;
    float total = prior;
    for_each_neighbour(i, [&](int other, float weight) {
      if (!floor.probes.has(other)) return;
      sum += weight * excess[other];
      total += weight;
    });
    fields_[i] *= 1 + sum / total;
  }
}

void LevelMap::normalise(const ProbeSet& counted) {
  Unevenness& unevenness = *unevenness_;
  unevenness.has_curve = !is_flat(unevenness.curve, kCurveKnots, kPlainChange);
  unevenness.has_field = !is_flat(fields_, probes_->count(), kPlainChange);
  if (!unevenness.has_curve) std::fill_n(unevenness.curve, kCurveKnots, 1.0F);
  if (!unevenness.has_field) std::fill_n(fields_, probes_->count(), 1.0F);
  const auto mean_over_counted = [&](const auto& value) {
    float sum = 0;
    counted.for_each([&](int i) { sum += value(i); });
    return sum / static_cast<float>(counted.count());
  };
  const float mean_field = mean_over_counted([&](int i) { return fields_[i]; });
  for (int i = 0; i < probes_->count(); ++i) fields_[i] /= mean_field;
  look_up_curve();
  if (!unevenness.has_curve) return;
  const float mean = mean_over_counted([&](int i) { return expected(i); });
  for (float& knot : unevenness.curve) knot = std::clamp(knot / mean, kLeastFactor, kGreatestCurve);
  look_up_curve();
}

void LevelMap::write_field() const {
  unevenness_->across = FieldAxis::of_cells(probes_->across());
  unevenness_->down = FieldAxis::of_cells(probes_->down());
  for (int y = 0; y < probes_->down(); ++y)
    std::copy_n(fields_ + y * probes_->across(), probes_->across(), unevenness_->field[y]);
}

// Regions come first, or the curve would take up the step between two that differ in brightness.
// What they have taken from the curve, they give back in the next round. Returns how many probes
// the result does not explain.
int LevelMap::fit_floor(bool with_regions) {
  std::fill_n(curves_, probes_->count(), 1.0F);
  std::fill_n(fields_, probes_->count(), 1.0F);
  std::fill_n(unevenness_->curve, kCurveKnots, 1.0F);
  for (int round = 0; round < 2; ++round) {
    if (with_regions) find_regions();
    find_curve();
  }
  return count_misfits();
}

void LevelMap::fit(const Probes& probes, const Witnesses& witnesses, Unevenness& unevenness) {
  probes_ = &probes;
  witnesses_ = &witnesses;
  unevenness_ = &unevenness;
  unevenness = Unevenness();
  float darkest = INFINITY;
  float brightest = -INFINITY;
  witnesses.pool.for_each([&](int i) {
    darkest = std::min(darkest, probes.reading(0, i).mean);
    brightest = std::max(brightest, probes.reading(0, i).mean);
  });
  unevenness.axis = BrightnessAxis::between(darkest, brightest);
  witnesses.changed.for_each(
      [&](int i) { positions_[i] = unevenness.axis.position_of(probes.reading(0, i).mean); });
  // A curve is the likelier cause, so regions must explain most of what it leaves.
  const int misfits = fit_floor(false);
  if (16 * misfits >= witnesses.pool.count() && 2 * fit_floor(true) > misfits) fit_floor(false);
  refine_curve(on_floor(0).probes);
  refine_field(on_floor(0));
  const ProbeSet counted = on_floor(0).probes;
  refine_curve(counted);
  normalise(counted);
  write_field();
}

}  // namespace sureband::detail
