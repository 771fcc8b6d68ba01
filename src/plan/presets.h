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

// How correlated noise changes a recipe's settings for white noise. Each member after `full_at` is
// the log of a factor, and is phased in as the noise's correlation grows.
struct Colouring {
  [[nodiscard]] float factor(const NoiseProfile& noise, float log) const {
    return std::exp(log * std::min(noise.correlation / full_at, 1.0F));
  }
  [[nodiscard]] NoiseProfile scaled(NoiseProfile noise, float log) const {
    noise.sigma *= factor(noise, log);
    return noise;
  }

  float full_at = 0.5F;  // The correlation from which the factors hold in full.
  // These multiply the sigma that each filter is told.
  float candidates[kMaxCandidates] = {};
  float polish = 0;
  float coarse = 0;
  float ridge = 0;  // This factor multiplies FieldSettings::ridge.
};

// The coarse scale of a preset that can spare few rows and little time.
struct CoarseBilateral {
  BinBilateralSettings luma{};
  BinBilateralSettings chroma{};
  // White noise leaves few blotches in luma, which is then skipped. Luma's tolerance rises with the
  // noise's correlation, and holds in full from this correlation on.
  float luma_full_at = 0;
};

struct Recipe {
  constexpr void add(const char* name, const CandidateKind& kind, const void* settings,
                     float prior) {
    candidates[count++] = {name, &kind, settings, prior};
  }

  TileShape tile{};  // Its height is the band's.
  int count = 0;
  Candidate candidates[kMaxCandidates] = {};
  FieldSettings field{};
  PolishSettings polish{};
  // The coarse scale's filter is one of these two, if there is one.
  const SpectralSettings* coarse = nullptr;
  const CoarseBilateral* coarse_bilateral = nullptr;
  const TemporalSettings* temporal = nullptr;  // For a config that has a history.
  // If set, that recipe's candidate settings and polish replace this one's for a frame that is
  // fused with earlier ones. Both recipes' candidates must have the same Needs.
  const Recipe* fused = nullptr;
  int site_rows = kMostSitesDown;  // The rows of sites that the noise meter reads.
  Colouring colouring{};
  Weights default_weights = Weights::local;
  Constraint frame_constraint = Constraint::guarded;  // On one set of weights for a whole frame.

  // The candidates' settings and the tile come from Config::paper, and the report gives them.
  bool takes_paper_settings = false;
  // Noise is taken as the meter finds it: coloured, uneven, or less than a given sigma. Otherwise
  // it is white, has no local levels, and the recipe has at most two candidates.
  bool follows_measured_noise = true;
  bool restores_clipped_mean = true;
  bool limits_overshoot = true;
};

// Null for a preset that this build leaves out.
const Recipe* recipe_for(Preset preset, Filter filter);

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_PLAN_PRESETS_H_
