// How hard a preset searches for motion, and the constants of the fusion.
//
// The constants were fitted by tests/bench/fit_temporal.cc; docs/video.md says on what.
#ifndef SUREBAND_SRC_TEMPORAL_SETTINGS_H_
#define SUREBAND_SRC_TEMPORAL_SETTINGS_H_

namespace sureband::detail {

// Errors are sums over a block, in units of the noise's variance.
struct SearchSettings {
  int row_step = 1;             // Blocks are compared on one row in this many.
  int thorough_every = 1;       // One block in this many looks beyond its neighbours' vectors.
  bool always_descends = true;  // Even from a match that leaves little but noise.

  float rest_bonus = 18;      // Favours a vector of zero.
  float straying = 1.3F;      // Cost of the root of the distance from the expected vector,
  float noisy_straying = 20;  // and more for each unit of the history's own standard deviation.
  float most_rest_cost = 25;  // Of straying to zero, or plain areas would keep wrong vectors.
  float stiffness = 40;       // Holds the fraction to the expected one, for each pixel squared.
  float least_explained = 2;  // A fraction that explains less than this is no motion,
  float least_explained_at_rest = 8;  // or than this, where none is expected.
};

// Energies are for each sample, in units of the noise's variance.
struct GainSettings {
  // A faint mismatch shows first at low frequencies, so a band's energy counts for more than its
  // share of the coefficients. Detail within 2x2 samples has a weight of 1.
  float middle_weight = 1;      // Between the quarters of a bin.
  float coarse_weight = 0.33F;  // Between a bin and those around it.
  float offset_weight = 0.11F;  // Of their mean.

  float slope = 2.4F;       // Mismatch for each unit of pooled energy
  float tolerance = 1.9F;   // beyond this many of its standard deviations.
  float lone_slope = 1.2F;  // The same for one bin alone,
  float lone_tolerance = 2.4F;
  float distrust =
      1;  // The filter removes noise and keeps mismatch, so the square of that counts too.
  float offset_slope = 0.67F;  // and for the offset, which follows faster than the rest.
  float offset_tolerance = 0.5F;
  float moving_mismatch = 0.075F;  // What interpolation always leaves.
  float mismatch_kept = 0.09F;     // The share of it that the filter is to take for noise.
  float suspicion = 30;            // Mismatch for each share of a strip that fails,
  float failures_allowed = 0.4F;   // beyond this one.
  float caution = 0.2F;      // Each frame's noise is taken to be this much more like the history's.
  float spill = 0;           // Filters span several bins, so a level rises with those around it.
  float least_gain = 0.06F;  // So that nothing is remembered for ever.
};

struct TemporalSettings {
  int taps = 0;  // Of the interpolation: 4, 6 or 8.
  SearchSettings search{};
  GainSettings gain{};
};

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_TEMPORAL_SETTINGS_H_
