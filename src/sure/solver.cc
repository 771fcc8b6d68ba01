#include "src/sure/solver.h"

#include <algorithm>
#include <cmath>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "src/sure/solver.cc"
#include <hwy/foreach_target.h>

#include "src/base/vector-inl.h"

HWY_BEFORE_NAMESPACE();
namespace sureband::detail::HWY_NAMESPACE {
namespace {

// Coordinate descent with exact steps. A sweep moves weight between the input and each candidate,
// and between each pair of candidates. The second kind lets nearly equal ones converge in a few
// sweeps.
template <int kCandidates>
class Descent {
 public:
  HWY_INLINE Descent(const GuardedProblems& problems, int first)
      : problems_(problems), sums_(problems.sums + first) {
    SUREBAND_UNROLL
    for (int k = 0; k < kCandidates; ++k) weights_.set(k, splat(problems.prior[k]));
    SUREBAND_UNROLL
    for (int k = 0; k < kCandidates; ++k)
      downhill_.set(k, hn::Sub(sum(kIndex.shrinkage(k)), times_weights(k)));
  }

  HWY_INLINE void sweep() {
    const Vec ridge = splat(problems_.ridge);
    SUREBAND_UNROLL
    for (int k = 0; k < kCandidates; ++k) {
      Vec spare = splat(1);
      SUREBAND_UNROLL
      for (int j = 0; j < kCandidates; ++j) spare = hn::Sub(spare, weights_[j]);
      const Vec inverse = hn::Div(splat(1), hn::Add(product(k, k), ridge));
      move(k, clamp(hn::Mul(downhill_[k], inverse), hn::Neg(weights_[k]), hn::Max(spare, zero())));
      SUREBAND_UNROLL
      for (int j = 0; j < k; ++j) {
        const Vec apart =
            hn::NegMulAdd(product(j, k), splat(2), hn::Add(product(j, j), product(k, k)));
        const Vec inverse_curvature =
            hn::Div(splat(1), hn::MulAdd(ridge, splat(2), hn::Max(apart, zero())));
        const Vec step = clamp(hn::Mul(hn::Sub(downhill_[k], downhill_[j]), inverse_curvature),
                               hn::Neg(weights_[k]), weights_[j]);
        move(k, step);
        move(j, hn::Neg(step));
      }
    }
  }

  [[nodiscard]] HWY_INLINE Vec weight(int k) const { return weights_[k]; }
  [[nodiscard]] HWY_INLINE Vec pixels() const { return sum(kIndex.pixels()); }

  HWY_INLINE void add_risk(Risk<float>& risk) const {
    const Vec noise = sum(kIndex.variance());
    const Vec scale = hn::Div(noise, hn::Max(pixels(), splat(1e-3F)));
    Vec change = zero();
    Vec shrinkage = zero();
    SUREBAND_UNROLL
    for (int k = 0; k < kCandidates; ++k) {
      change = hn::MulAdd(weights_[k], times_weights(k), change);
      shrinkage = hn::MulAdd(weights_[k], sum(kIndex.shrinkage(k)), shrinkage);
    }
    risk.noise += sum_of_lanes(noise);
    risk.change += sum_of_lanes(hn::Mul(change, scale));
    risk.shrinkage += sum_of_lanes(hn::Mul(shrinkage, scale));
  }

 private:
  static constexpr SumIndex kIndex{kCandidates};

  [[nodiscard]] HWY_INLINE Vec sum(int index) const {
    return load(sums_ + index * problems_.stride);
  }
  [[nodiscard]] HWY_INLINE Vec product(int j, int k) const { return sum(SumIndex::product(j, k)); }

  [[nodiscard]] HWY_INLINE Vec times_weights(int k) const {
    Vec total = zero();
    SUREBAND_UNROLL
    for (int j = 0; j < kCandidates; ++j) total = hn::MulAdd(product(j, k), weights_[j], total);
    return total;
  }

  HWY_INLINE void move(int k, Vec step) {
    weights_.set(k, hn::Add(weights_[k], step));
    downhill_.set(k, hn::NegMulAdd(splat(problems_.ridge), step, downhill_[k]));
    SUREBAND_UNROLL
    for (int j = 0; j < kCandidates; ++j)
      downhill_.set(j, hn::NegMulAdd(product(j, k), step, downhill_[j]));
  }

  const GuardedProblems& problems_;
  const float* sums_;
  Vectors<kCandidates> weights_;
  Vectors<kCandidates> downhill_;  // Half the negative gradient.
};

template <int kCandidates>
GuardedOutcome descend(const GuardedProblems& problems, float* weights) {
  if constexpr (kCandidates < kMaxCandidates) {
    if (problems.index.candidates > kCandidates) return descend<kCandidates + 1>(problems, weights);
  }
  GuardedOutcome outcome;
  for (int first = 0; first < problems.count; first += lanes()) {
    Descent<kCandidates> descent(problems, first);
    for (int sweep = 0; sweep < problems.sweeps; ++sweep) descent.sweep();
    outcome.pixels += sum_of_lanes(descent.pixels());
    descent.add_risk(outcome.risk);
    SUREBAND_UNROLL
    for (int k = 0; k < kCandidates; ++k) {
      store(descent.weight(k), weights + k * problems.stride + first);
      outcome.weights[k] += sum_of_lanes(hn::Mul(descent.weight(k), descent.pixels()));
    }
  }
  return outcome;
}

GuardedOutcome solve_problems(const GuardedProblems& problems, float* weights) {
  return descend<1>(problems, weights);
}

}  // namespace
}  // namespace sureband::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace sureband::detail {

HWY_EXPORT(solve_problems);

GuardedOutcome solve_guarded(Target target, const GuardedProblems& problems, float* weights) {
  return SUREBAND_DISPATCH(target, solve_problems)(problems, weights);
}

void solve_guarded(Target target, const Totals& totals, const float* prior, float ridge,
                   float* weights) {
  // With a stride of 1, the first lane holds the problem. The other lanes' results are not used.
  float means[kMaxSums + kMaxLanes] = {};
  float found[kMaxCandidates + kMaxLanes] = {};
  const double pixels = std::max(totals.pixels(), 1.0);
  for (int i = 0; i < totals.index.count(); ++i)
    means[i] = static_cast<float>(totals.sums[i] / pixels);
  constexpr int kSweeps = 12;
  solve_guarded(target,
                {totals.index, means, 1, 1, prior, static_cast<float>(ridge / pixels), kSweeps},
                found);
  std::copy_n(found, totals.index.candidates, weights);
}

void solve_free(const Totals& totals, float* weights) {
  // The blend is RBF + share * (SBF - RBF) + gain * RBF. These two directions are far from
  // collinear, unlike SBF and RBF, and each has a plausible range that can be checked.
  const auto p = [&](int j, int k) { return totals.product(j, k); };
  const double share_share = p(0, 0) - 2 * p(0, 1) + p(1, 1);
  const double share_gain = p(0, 1) + p(0, 2) - p(1, 1) - p(1, 2);
  const double gain_gain = p(1, 1) + 2 * p(1, 2) + p(2, 2);
  const double share_pull = totals.shrinkage(0) - totals.shrinkage(1) - p(0, 1) + p(1, 1);
  const double gain_pull = totals.shrinkage(1) + totals.shrinkage(2) - p(1, 1) - p(1, 2);

  double share = 0.5;
  double gain = 0;
  const bool distinct = share_share > 1e-6 * (p(0, 0) + p(1, 1)) + 1e-12 * totals.pixels();
  if (distinct) {
    const double determinant = share_share * gain_gain - share_gain * share_gain;
    const bool regular = determinant > 1e-9 * share_share * gain_gain;
    if (regular) {
      share = (share_pull * gain_gain - gain_pull * share_gain) / determinant;
      gain = (gain_pull * share_share - share_pull * share_gain) / determinant;
    }
    // Weights outside those ranges mean that the stated noise level is wrong.
    if (!regular || std::abs(share - 0.5) > 2.5 || std::abs(gain) > 0.25) {
      share = std::clamp(share_pull / share_share, 0.0, 1.0);
      gain = 0;
    }
  }
  weights[0] = static_cast<float>(share);
  weights[1] = static_cast<float>(1 + gain - share);
  weights[2] = static_cast<float>(gain);
}

}  // namespace sureband::detail
#endif
