#include "src/meter/unevenness_fit.h"

#include <algorithm>
#include <cmath>

namespace sureband::detail {
namespace {

// The priors, as inverse variances of logs. They only shape the fit; how much of it is believed
// is for a fitted network to say.
constexpr float kCurveSlopeStiffness = 2;
constexpr float kCurveBendStiffness = 15;
constexpr float kRadialStiffness = 1.5F;
constexpr float kNodeStiffness = 10;
constexpr float kNodeAnchor = 6;

constexpr int kNodes = kFieldNodes * kFieldNodes;

// Cauchy's weight. It falls beyond `scale`, so that a real step is not smoothed away.
float yielding(float difference, float scale) {
  return 1 / (1 + difference * difference / (scale * scale));
}

float squared_radius_at(float across, float down) {
  return 2 * ((across - 0.5F) * (across - 0.5F) + (down - 0.5F) * (down - 0.5F));
}

// Least squares in a few unknowns.
template <int kCount>
class NormalEquations {
 public:
  // Asks that the sum of factors times unknowns be `value`.
  template <int kUsed>
  void add(const int (&unknowns)[kUsed], const float (&factors)[kUsed], float value, float weight) {
    for (int a = 0; a < kUsed; ++a) {
      float* const row = rows_[unknowns[a]];
      for (int b = 0; b < kUsed; ++b) row[unknowns[b]] += weight * factors[a] * factors[b];
      row[kCount] += weight * factors[a] * value;
    }
  }

  // A step of Gauss-Jordan elimination. The matrix is positive definite, so it needs no pivoting.
  // After the steps up to `pivot`, those unknowns are solved as if the later ones were 0, and the
  // next one has its value in the solution that includes it.
  void eliminate(int pivot) {
    for (int row = 0; row < kCount; ++row) {
      const float share = row == pivot ? 0 : rows_[row][pivot] / rows_[pivot][pivot];
      for (int column = pivot; column <= kCount; ++column)
        rows_[row][column] -= share * rows_[pivot][column];
    }
  }

  float operator[](int unknown) const { return rows_[unknown][kCount] / rows_[unknown][unknown]; }

 private:
  float rows_[static_cast<size_t>(kCount)][static_cast<size_t>(kCount) + 1] = {};
};

}  // namespace

UnevennessFit::UnevennessFit(const PooledReadings& readings, bool with_field)
    : readings_(readings), squared_radii_(readings.spare) {
  locate_sites();
  float darkest = INFINITY;
  float brightest = -INFINITY;
  float total = 0;
  for (int i = 0; i < readings.sites.count; ++i) {
    if (readings.weights[i] == 0) continue;
    darkest = std::min(darkest, readings.sites[i].brightness);
    brightest = std::max(brightest, readings.sites[i].brightness);
    total += readings.weights[i];
    base_ += (readings.values[i] - base_) * readings.weights[i] / total;
  }
  axis_ = BrightnessAxis::between(darkest, brightest);
  // The terms are fitted in turn. The curve comes first, so it takes up a step between two regions
  // that also differ in brightness, and needs many rounds to give it back to the nodes.
  constexpr int kRounds = 12;
  for (int round = 0; round < kRounds; ++round) {
    fit_smooth_terms(with_field, round > 0);
    if (with_field) fit_nodes(round > 0);
  }
  flatten_peaks();
}

void UnevennessFit::locate_sites() {
  const auto nearest = [](float share) {
    return std::min(static_cast<int>(share * (2 * kFieldNodes - 2) + 1) / 2, kFieldNodes - 1);
  };
  for (int i = 0; i < readings_.sites.count; ++i) {
    const float across = readings_.sites.grid.share_across(i);
    const float down = readings_.sites.grid.share_down(i);
    nearest_nodes_[i] = static_cast<uint8_t>(nearest(down) * kFieldNodes + nearest(across));
    squared_radii_[i] = squared_radius_at(across, down);
  }
}

void UnevennessFit::terms_at(int site, float (&terms)[kTerms]) const {
  const float node = nodes_[nearest_nodes_[site]];
  terms[kCurve] = interpolate(curve_, kKnots, axis_.position_of(readings_.sites[site].brightness));
  terms[kRadial] = radial_ * squared_radii_[site];
  terms[kRise] = std::max(node, 0.0F);
  terms[kFall] = std::min(node, 0.0F);
}

float UnevennessFit::residual(int site) const {
  float terms[kTerms];
  terms_at(site, terms);
  return readings_.values[site] - base_ - terms[kCurve] - terms[kRadial] - terms[kRise] -
         terms[kFall];
}

// Texture can only raise a reading, so a high one is given up sooner than a low one.
float UnevennessFit::weight(int site, float residual, bool robust) const {
  const float stated = readings_.weights[site];
  return robust ? stated * yielding(residual, (residual > 0 ? 2.0F : 4.0F) / std::sqrt(stated))
                : stated;
}

void UnevennessFit::fit_smooth_terms(bool with_radial, bool robust) {
  NormalEquations<kKnots + 1> equations;
  for (int i = 0; i < readings_.sites.count; ++i) {
    if (readings_.weights[i] == 0) continue;
    const float position = axis_.position_of(readings_.sites[i].brightness);
    const int knot = std::min(static_cast<int>(position), kKnots - 2);
    const float share = std::min(position - static_cast<float>(knot), 1.0F);
    const float radius = squared_radii_[i];
    const float value = readings_.values[i] - base_ - nodes_[nearest_nodes_[i]];
    const float fitted = (1 - share) * curve_[knot] + share * curve_[knot + 1] + radial_ * radius;
    equations.add({knot, knot + 1, kKnots}, {1 - share, share, radius}, value,
                  weight(i, value - fitted, robust));
  }
  for (int knot = 1; knot < kKnots; ++knot) {
    equations.add({knot - 1, knot}, {-1, 1}, 0, kCurveSlopeStiffness);
    if (knot > 1) equations.add({knot - 2, knot - 1, knot}, {1, -2, 1}, 0, kCurveBendStiffness);
  }
  equations.add({kKnots}, {1}, 0, kRadialStiffness);
  equations.add({0}, {1}, 0, 1e-3F);
  for (int knot = 0; knot < kKnots; ++knot) equations.eliminate(knot);
  // Lens shading only raises the noise toward the corners. A fall is a quiet region, which a round
  // term would spread to the other corners too.
  radial_ = with_radial ? std::max(equations[kKnots], 0.0F) : 0;
  if (radial_ > 0) equations.eliminate(kKnots);
  for (int knot = 0; knot < kKnots; ++knot) curve_[knot] = equations[knot];
}

// By Gauss-Seidel sweeps. Each node is pulled toward its sites' residuals, its neighbours and 0.
void UnevennessFit::fit_nodes(bool robust) {
  float pulls[kNodes] = {};
  float weights[kNodes] = {};
  for (int i = 0; i < readings_.sites.count; ++i) {
    if (readings_.weights[i] == 0) continue;
    const int node = nearest_nodes_[i];
    const float left = residual(i);
    const float share = weight(i, left, robust);
    pulls[node] += share * (left + nodes_[node]);
    weights[node] += share;
  }
  // Each node comes after its neighbours above and to the left, as it would row by row. But the
  // nodes of a diagonal do not wait for one another's divisions.
  constexpr int kSweeps = 3;
  constexpr int kLast = kFieldNodes - 1;
  for (int sweep = 0; sweep < kSweeps; ++sweep) {
    for (int diagonal = 0; diagonal <= 2 * kLast; ++diagonal) {
      for (int down = std::max(diagonal - kLast, 0); down <= std::min(diagonal, kLast); ++down) {
        const int node = down * kFieldNodes + diagonal - down;
        relax_node(diagonal - down, down, pulls[node], weights[node]);
      }
    }
  }
}

// `weight` is that of the node's sites, and `pull` the weighted sum of the values that they ask
// for.
void UnevennessFit::relax_node(int across, int down, float pull, float weight) {
  const int node = down * kFieldNodes + across;
  float total = weight + kNodeAnchor * yielding(nodes_[node], 0.3F);
  const auto lean_on = [&](int other) {
    const float share = kNodeStiffness * yielding(nodes_[other] - nodes_[node], 0.4F);
    pull += share * nodes_[other];
    total += share;
  };
  if (across > 0) lean_on(node - 1);
  if (across < kFieldNodes - 1) lean_on(node + 1);
  if (down > 0) lean_on(node - kFieldNodes);
  if (down < kFieldNodes - 1) lean_on(node + kFieldNodes);
  nodes_[node] = pull / total;
}

// Texture looks like a rise, so a node rises only as far as a whole 3x3 square around it does. This
// is a morphological opening.
void UnevennessFit::flatten_peaks() {
  const auto around = [](const float* values, int node, auto pick) {
    float picked = values[node];
    for (int i = 0; i < 9; ++i) {
      const int across = std::clamp(node % kFieldNodes + i % 3 - 1, 0, kFieldNodes - 1);
      const int down = std::clamp(node / kFieldNodes + i / 3 - 1, 0, kFieldNodes - 1);
      picked = pick(picked, values[down * kFieldNodes + across]);
    }
    return picked;
  };
  float least[kNodes];
  for (int node = 0; node < kNodes; ++node)
    least[node] = around(nodes_, node, [](float a, float b) { return std::min(a, b); });
  for (int node = 0; node < kNodes; ++node) {
    const float opened = around(least, node, [](float a, float b) { return std::max(a, b); });
    nodes_[node] = std::min(nodes_[node], std::max(opened, 0.0F));
  }
}

float UnevennessFit::size_of(const float* figures, int term) {
  return std::exp(figures[kFiguresOfTerm * term]);
}

void UnevennessFit::describe(float* figures) const {
  // Moments of each term: plain and weighted, with itself and with the picture's share.
  struct Moments {
    float sum, square, weighted_sum, weighted_square, with_picture;
  } moments[kTerms] = {};
  float count = 0;
  float total = 0;
  float picture = 0;
  float before = 0;
  float after[2] = {};
  for (int i = 0; i < readings_.sites.count; ++i) {
    const float stated = readings_.weights[i];
    if (stated == 0) continue;
    float terms[kTerms];
    terms_at(i, terms);
    for (int t = 0; t < kTerms; ++t) {
      Moments& m = moments[t];
      m = {m.sum + terms[t], m.square + terms[t] * terms[t], m.weighted_sum + stated * terms[t],
           m.weighted_square + stated * terms[t] * terms[t],
           m.with_picture + terms[t] * readings_.picture[i]};
    }
    count += 1;
    total += stated;
    picture += readings_.picture[i];
    before += stated * std::abs(readings_.values[i] - base_);
    const float left = residual(i);
    after[0] += stated * std::max(left, 0.0F);
    after[1] += stated * std::max(-left, 0.0F);
  }
  constexpr float kSlight = 0.02F;
  for (int t = 0; t < kTerms; ++t) {
    const Moments& m = moments[t];
    const float mean = m.sum / count;
    const float weighted_mean = m.weighted_sum / total;
    const float size = kSlight + std::sqrt(std::max(m.square / count - mean * mean, 0.0F));
    *figures++ = std::log(size);
    *figures++ =
        std::log(kSlight + std::sqrt(std::max(
                               m.weighted_square / total - weighted_mean * weighted_mean, 0.0F)));
    *figures++ = (weighted_mean - mean) / size;
    *figures++ = (m.with_picture - mean * picture) / count / size;
    // The smooth terms have a direction too.
    *figures++ = t == kCurve ? (curve_[kKnots - 1] - curve_[1]) / 2 : t == kRadial ? radial_ : size;
  }
  *figures++ = std::log(count) - 5;
  *figures++ = std::log(total / count);
  *figures++ = picture / count;
  *figures++ = std::log(kSlight + before / total);
  *figures++ = std::log(kSlight + after[0] / total);
  *figures = std::log(kSlight + after[1] / total);
}

void UnevennessFit::apply(const float (&trust)[kTerms], Unevenness& unevenness) const {
  constexpr float kWidest = 7;
  const auto factor = [=](float log) { return std::exp(std::clamp(log, -kWidest, kWidest)); };
  unevenness = Unevenness();
  unevenness.axis = axis_;
  unevenness.has_curve = trust[kCurve] > 0;
  unevenness.has_field = trust[kRadial] + trust[kRise] + trust[kFall] > 0;
  for (int knot = 0; knot < kKnots; ++knot)
    unevenness.curve[knot] = factor(trust[kCurve] * curve_[knot]);
  // Noise rises no faster than a sensor's, which is in step with the brightness.
  const float last_ratio = unevenness.curve[kKnots - 1] / unevenness.curve[kKnots - 2];
  unevenness.curve[kKnots] = unevenness.curve[kKnots - 1] * std::min(last_ratio, 1.3F);
  for (int down = 0; down < kFieldNodes; ++down) {
    for (int across = 0; across < kFieldNodes; ++across) {
      const float node = nodes_[down * kFieldNodes + across];
      const float radius = squared_radius_at(static_cast<float>(across) / (kFieldNodes - 1),
                                             static_cast<float>(down) / (kFieldNodes - 1));
      unevenness.field[down][across] =
          factor(trust[kRadial] * radial_ * radius + trust[node > 0 ? kRise : kFall] * node);
    }
  }
}

}  // namespace sureband::detail
