// How hard a preset searches for motion, and the constants of the fusion.
//
// tests/fit/temporal.cc fits them for PSNR, and docs/developing.md says on what. Those marked as
// guards cost a little PSNR, and were set so that the tests in tests/temporal hold.
#ifndef SUREBAND_SRC_TEMPORAL_SETTINGS_H_
#define SUREBAND_SRC_TEMPORAL_SETTINGS_H_

namespace sureband::detail {

// Costs are squared errors over a block, in units of the noise's variance.
struct SearchSettings {
  int row_step = 1;             // Blocks are compared on one row in this many.
  int thorough_every = 1;       // One block in this many looks beyond its neighbours' vectors.
  bool always_descends = true;  // Such a block does so even if its match leaves only noise.
  bool refines_twice = false;

  float rest_bonus = 18;  // Favours a vector of zero.
  // The cost of straying from the vector that the neighbours predict, times the root of the
  // distance in samples. `noisy_straying` is added in proportion to the history's relative sigma.
  float straying = 2;
  float noisy_straying = 30;
  float most_rest_cost = 25;  // Caps the cost of straying to zero, so plain areas can stop.
  float stiffness = 40;       // Holds the fraction to the predicted one, for each sample squared.
  // A shift by a fraction of a sample is taken only if it lowers the cost by this much. Where no
  // motion is predicted it takes much more, since a false shift blurs a still scene's history.
  float least_explained = 0.4F;
  float least_explained_at_rest = 28;
};

// Energies are for each sample, in units of what noise explains. gains.h has the formula.
struct GainSettings {
  // A faint mismatch shows first at low frequencies, so a frequency band counts for more than its
  // share of the coefficients. Detail within 2x2 samples has a weight of 1.
  float middle_weight = 0.67F;  // Between the quarters of a bin.
  float coarse_weight = 0.33F;  // Between a bin and those around it. A guard.
  float offset_weight = 0.2F;   // Of their mean. A guard, for smooth things that move.

  // Mismatch is a slope times the energy beyond a tolerance, which is in standard deviations: for
  // 3x3 bins together, and with a slope of its own, as a guard, for one bin alone.
  float slope = 2.4F;
  float tolerance = 2.4F;
  float lone_slope = 1.5F;
  // The same for the offset, which follows faster than the rest. Its tolerance is an energy.
  float offset_slope = 0.67F;
  float offset_tolerance = 0.5F;

  float moving_mismatch = 0.05F;  // What interpolation always leaves.
  float mismatch_kept = 0.09F;    // The share of a mismatch that the filters are to take for noise.
  float spill = 0;  // Filters span bins, so a bin's variance rises this far toward those nearby.
  float least_gain = 0.06F;  // The new frame's least share, so that nothing is remembered for ever.
};

struct TemporalSettings {
  int taps = 0;  // Of the interpolation: 4, 6 or 8.
  SearchSettings search{};
  GainSettings gain{};
};

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_TEMPORAL_SETTINGS_H_
