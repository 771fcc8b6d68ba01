// Finds the blend weights that minimise SURE, from the sums of sums.h.
#ifndef SUREBAND_SRC_SURE_SOLVER_H_
#define SUREBAND_SRC_SURE_SOLVER_H_

#include "port/target.h"
#include "src/sure/sums.h"

namespace sureband::detail {

// Many small problems side by side. Each minimises SURE + ridge * |weights - prior|^2. The weights
// are guarded: they are never negative and sum to at most 1, and the input takes the rest. Such a
// blend stays between its candidates even if the noise level is wrong.
struct GuardedProblems {
  SumIndex index{};
  const float* sums = nullptr;  // sums[index * stride + problem], zero from `count` to the stride.
  int stride = 0;
  int count = 0;
  const float* prior = nullptr;  // Weights are drawn toward these,
  float ridge = 0;               // at this cost for each squared unit of distance. Above zero.
  int sweeps = 0;
};

// Totals over the problems, each counted by its pixels.
struct GuardedOutcome {
  float pixels = 0;
  Risk<float> risk;
  float weights[kMaxCandidates] = {};
};

// Writes weights[k * stride + problem].
GuardedOutcome solve_guarded(Target target, const GuardedProblems& problems, float* weights);

// One guarded set of weights for a frame.
void solve_guarded(Target target, const Totals& totals, const float* prior, float ridge,
                   float* weights);

// The paper's two free weights, from the sums of SBF, RBF and the input. Writes their three
// weights, of which the last is the first two's sum less 1.
void solve_free(const Totals& totals, float* weights);

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_SURE_SOLVER_H_
