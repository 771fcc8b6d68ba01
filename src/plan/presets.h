// Each preset is a recipe: a table of candidates, and how their blend is found and finished.
#ifndef SUREBAND_SRC_PLAN_PRESETS_H_
#define SUREBAND_SRC_PLAN_PRESETS_H_

#include <algorithm>
#include <cmath>

#include "src/filter/bin_bilateral.h"
#include "src/filter/candidate.h"
#include "src/filter/polish.h"
#include "src/filter/spectral.h"
#include "src/meter/site.h"
#include "src/noise/model.h"
#include "src/sure/weigher.h"
#include "src/temporal/settings.h"

namespace sureband::detail {

// How a recipe departs from its settings for white noise. Each is the log of a factor, which is
// reached in step with the correlation.
struct Colouring {
  [[nodiscard]] float factor(const NoiseProfile& noise, float log) const {
    return std::exp(log * std::min(noise.correlation / full_at, 1.0F));
  }
  [[nodiscard]] NoiseProfile scaled(NoiseProfile noise, float log) const {
    noise.sigma *= factor(noise, log);
    return noise;
  }

  float full_at = 0.5F;  // The correlation from which they hold in full.
  // These multiply the sigma that each filter is told.
  float candidates[kMaxCandidates] = {};
  float polish = 0;
  float coarse = 0;
  float ridge = 0;  // It multiplies the field's ridge.
};

// The coarse scale of a preset that can spare few rows and little time.
struct CoarseBilateral {
  BinBilateralSettings luma{};
  BinBilateralSettings chroma{};
  // White noise leaves luma few blotches, so it is skipped there. Its tolerance rises with the
  // correlation of its noise, and holds in full from this one.
  float luma_full_at = 0;
};

struct Recipe {
  constexpr void add(const char* name, const CandidateKind& kind, const void* settings,
                     float prior) {
    candidates[count++] = {name, &kind, settings, prior};
  }

  TileShape tile{};  // Its rows are the band.
  int count = 0;
  Candidate candidates[kMaxCandidates] = {};
  FieldSettings field{};
  PolishSettings polish{};
  // The coarse scale's filter is one of these two, if there is one.
  const SpectralSettings* coarse = nullptr;
  const CoarseBilateral* coarse_bilateral = nullptr;
  const TemporalSettings* temporal = nullptr;  // For a config that has a history.
  // If set, its candidates' settings and its polish replace these for a frame that is fused with
  // earlier ones. They must have the same needs.
  const Recipe* fused = nullptr;
  int site_rows = kMostSitesDown;  // That the meter looks at.
  Colouring colouring{};
  Weights default_weights = Weights::local;
  Constraint frame_constraint = Constraint::guarded;  // On one set of weights for a whole frame.

  // The candidates' settings and the tile come from Config::paper, and the report gives them.
  bool takes_paper_settings = false;
  // Noise is taken as the meter finds it: coloured, uneven, or less than a given sigma.
  // Otherwise it is white, there are no levels, and the recipe has at most two candidates.
  bool follows_measured_noise = true;
  bool restores_clipped_mean = true;
  bool limits_overshoot = true;
};

// Null for a preset that this build leaves out.
const Recipe* recipe_for(Preset preset, Filter filter);

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_PLAN_PRESETS_H_
