// How hard a preset searches for motion, and the constants of the fusion.
//
// tests/bench/fit_temporal.cc fits the constants for PSNR; docs/video.md says on what. Those marked
// as guards cost a little of that, and were set so that tests/temporal holds.
#ifndef SUREBAND_SRC_TEMPORAL_SETTINGS_H_
#define SUREBAND_SRC_TEMPORAL_SETTINGS_H_

namespace sureband::detail {

// Costs are squared errors over a block, in units of the noise's variance.
struct SearchSettings {
  int row_step = 1;             // Blocks are compared on one row in this many.
  int thorough_every = 1;       // One block in this many looks beyond its neighbours' vectors,
  bool always_descends = true;  // and does so even from a match that leaves little but noise.
  bool refines_twice = false;

  float rest_bonus = 18;         // Favours a vector of zero.
  float straying = 2;            // The cost of the root of the distance from the expected vector,
  float noisy_straying = 30;     // and more for each unit of the history's own standard deviation.
  float most_rest_cost = 25;     // Of straying to zero, or plain areas would keep wrong vectors.
  float stiffness = 40;          // Holds the fraction to the expected one, for each pixel squared.
  float least_explained = 0.4F;  // A fraction that explains less than this is no motion,
  float least_explained_at_rest = 8;  // or than this, where none is expected.
};

// Energies are for each sample, in units of what noise explains.
struct GainSettings {
  // A faint mismatch shows first at low frequencies, so a band counts for more than its share of
  // the coefficients. Detail within 2x2 samples has a weight of 1.
  float middle_weight = 0.67F;  // Between the quarters of a bin.
  float coarse_weight = 0.33F;  // Between a bin and those around it. A guard.
  float offset_weight = 0.2F;   // Of their mean. A guard, for smooth things that move.

  float slope = 2.4F;             // Mismatch for each unit of the energy of 3x3 bins
  float tolerance = 2.5F;         // beyond this many of its standard deviations.
  float offset_slope = 0.67F;     // The same for the offset, which follows faster than the rest,
  float offset_tolerance = 0.5F;  // beyond this much energy.
  float moving_mismatch = 0.05F;  // What interpolation always leaves.
  float mismatch_kept = 0.09F;    // The share of a mismatch that the filter is to take for noise.
  float caution = 0.13F;  // How much of the history's variance a search makes the new frame share.

  // Guards.
  float lone_slope = 1.5F;  // As `slope`, for one bin alone.
  float lone_tolerance = 2.4F;
  float distrust = 1;    // Filters remove noise and keep mismatch, so its square counts too.
  float suspicion = 30;  // Mismatch for each share of a strip that fails to match,
  float failures_allowed = 0.4F;  // beyond this one.
  float spill = 0;  // Filters span several bins, so a level rises this far toward those around it.
  float least_gain = 0.06F;  // So that nothing is remembered for ever.
};

struct TemporalSettings {
  int taps = 0;  // Of the interpolation: 4, 6 or 8.
  SearchSettings search{};
  GainSettings gain{};
};

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_TEMPORAL_SETTINGS_H_
