// The constants for white noise were fitted on Set12 and on crops of Kodak and BSDS500 photographs.
// Those for coloured noise and the coarse scale are from tests/fit/meter/tune, on the pictures in
// docs/developing.md.
#include "src/plan/presets.h"

#include "src/base/features.h"
#include "src/filter/bilateral.h"
#include "src/filter/guided.h"
#include "src/filter/patch.h"
#include "src/filter/spectral.h"

namespace sureband::detail {
namespace {

// C++17 has no designated initialisers, so fields are named by assigning to them.
template <typename Settings>
constexpr Settings with(void (*assign)(Settings&)) {
  Settings settings{};
  assign(settings);
  return settings;
}

constexpr auto kFastBilateral = with<GuidedSettings>([](GuidedSettings& s) {
  s.crosses = 3;
  s.sigma_s = 2.3F;
  s.range = 5.7F;
});
constexpr auto kFastSpectral = with<SpectralSettings>([](SpectralSettings& s) {
  s.size = 4;
  s.remove_below = 2.1F;
  s.keep_above = 3.6F;
});
constexpr auto kFastCoarse = with<CoarseBilateral>([](CoarseBilateral& s) {
  s.luma.range = 3.5F;
  s.luma.tolerance = 2.5F;
  s.chroma.range = 5;
  s.chroma.tolerance = 4.9F;
  s.luma_full_at = 0.2F;
});
constexpr auto kFastTemporal = with<TemporalSettings>([](TemporalSettings& s) {
  s.taps = 4;
  s.search.row_step = 2;
  s.search.thorough_every = 4;
  s.search.always_descends = false;
});
constexpr auto kFastAlone = with<Recipe>([](Recipe& r) {
  r.temporal = &kFastTemporal;
  r.coarse_bilateral = &kFastCoarse;
  r.site_rows = 16;
  r.tile.columns = 256;
  r.tile.rows = 4;
  r.colouring.full_at = 0.75F;
  r.colouring.candidates[0] = 1.4F;
  r.colouring.candidates[1] = 0.3F;
  r.colouring.polish = 0.5F;
  r.colouring.ridge = 2;
  r.add("rbf", kGuidedFilter, &kFastBilateral, 0.6F);
  r.add("dct4", kSpectralFilter, &kFastSpectral, 0.4F);
  r.field.cell_rows = 4;
  r.field.lag_cells = 0;
  r.field.memory = 0.6F;
  r.field.spread = 0.3F;
  r.field.ridge = 15;
  r.polish.reach = 1;
  r.polish.range = 1.05F;
  r.polish.near_decay = 0.4F;
});
// Where fusion has taken out much of the noise, a wider range kernel can replace the diagonal taps.
// These values were chosen by trial, on the clips that docs/video.md names, under white and
// simulated camera noise.
constexpr auto kFastFusedBilateral = with<GuidedSettings>([](GuidedSettings& s) {
  s = kFastBilateral;
  s.axial_below = 0.75F;
  s.axial_range = 7.2F;
});
constexpr auto kFastFused = with<Recipe>([](Recipe& r) {
  r = kFastAlone;
  r.candidates[0].settings = &kFastFusedBilateral;
  r.polish.range = 1.15F;
});
constexpr auto kFast = with<Recipe>([](Recipe& r) {
  r = kFastAlone;
  r.fused = &kFastFused;
});

constexpr auto kBalancedBilateral = with<GuidedSettings>([](GuidedSettings& s) {
  s.sigma_s = 1.7F;
  s.range = 4.8F;
});
constexpr auto kBalancedSpectral = with<SpectralSettings>([](SpectralSettings& s) {
  s.size = 8;
  s.remove_below = 2.25F;
  s.keep_above = 3.8F;
});
constexpr auto kBalancedCoarse = with<SpectralSettings>([](SpectralSettings& s) {
  s.size = 8;
  s.remove_below = 1.25F;
  s.keep_above = 2.13F;
  s.passband = 0.6F;
});
constexpr auto kBalancedTemporal = with<TemporalSettings>([](TemporalSettings& s) {
  s.taps = 6;
  s.gain.spill = 0.4F;
  s.search.thorough_every = 2;
});
constexpr auto kBalanced = with<Recipe>([](Recipe& r) {
  r.temporal = &kBalancedTemporal;
  r.coarse = &kBalancedCoarse;
  r.tile.columns = 256;
  r.tile.rows = 16;
  r.colouring.full_at = 0.9F;
  r.colouring.candidates[0] = 0.4F;
  r.colouring.candidates[1] = 0.2F;
  r.colouring.polish = -0.2F;
  r.colouring.coarse = 0.4F;
  r.colouring.ridge = 2;
  r.add("rbf", kGuidedFilter, &kBalancedBilateral, 0.4F);
  r.add("dct8", kSpectralFilter, &kBalancedSpectral, 0.6F);
  r.field.cell_rows = 8;
  r.field.lag_cells = 1;
  r.field.memory = 0.5F;
  r.field.spread = 0.2F;
  r.field.ridge = 8;
  r.polish.reach = 3;
  r.polish.range = 0.7F;
  r.polish.near_decay = 0.7F;
  r.polish.far_decay = 0.5F;
});

constexpr auto kNearPatches = with<PatchSettings>([](PatchSettings& s) {
  s.search.radius = 6;
  s.search.dense_radius = 6;
  s.rim_weight = 0.5F;
  s.full_below = 0.62F;
  s.none_above = 2.05F;
  s.centre_weight = 0.3F;
  s.sigma_s = 7;
});
constexpr auto kFarPatches = with<PatchSettings>([](PatchSettings& s) {
  s.search.radius = 9;
  s.search.dense_radius = 4;
  s.guided = true;
  s.rim_weight = 1;
  s.full_below = 0.62F;
  s.none_above = 2.15F;
  s.centre_weight = 0.6F;
  s.sigma_s = 12;
});
constexpr auto kBestSpectral = with<SpectralSettings>([](SpectralSettings& s) {
  s.size = 16;
  s.remove_below = 2.4F;
  s.keep_above = 3.4F;
});
constexpr auto kBestBilateral = with<GuidedSettings>([](GuidedSettings& s) {
  s.sigma_s = 1.5F;
  s.range = 4.8F;
});
constexpr auto kBestCoarse = with<SpectralSettings>([](SpectralSettings& s) {
  s.size = 16;
  s.remove_below = 1.5F;
  s.keep_above = 2.05F;
  s.passband = 0.5F;
});
constexpr auto kBestTemporal = with<TemporalSettings>([](TemporalSettings& s) {
  s.taps = 8;
  s.search.refines_twice = true;
  s.gain.spill = 0.7F;
});
constexpr auto kBest = with<Recipe>([](Recipe& r) {
  r.temporal = &kBestTemporal;
  r.coarse = &kBestCoarse;
  r.tile.columns = 320;
  r.tile.rows = 32;
  r.colouring.candidates[0] = 0.1F;
  r.colouring.candidates[1] = 0.1F;
  r.colouring.candidates[2] = 0.1F;
  r.colouring.candidates[3] = 0.4F;
  r.colouring.polish = -0.2F;
  r.colouring.coarse = 0.3F;
  r.colouring.ridge = 3;
  r.add("patch", kPatchFilter, &kNearPatches, 0.1F);
  r.add("guided-patch", kPatchFilter, &kFarPatches, 0.3F);
  r.add("dct16", kSpectralFilter, &kBestSpectral, 0.5F);
  r.add("rbf", kGuidedFilter, &kBestBilateral, 0.1F);
  r.field.cell_rows = 8;
  r.field.lag_cells = 2;
  r.field.memory = 0.7F;
  r.field.spread = 0.4F;
  r.field.ridge = 20;
  r.polish.reach = 3;
  r.polish.range = 0.46F;
  r.polish.near_decay = 0.3F;
  r.polish.far_decay = 0.6F;
});

constexpr Recipe paper_recipe(Filter filter) {
  Recipe r;
  const bool both = filter == Filter::wbf;
  if (filter != Filter::rbf) r.add("sbf", kBilateralFilter, nullptr, both ? 0.3F : 1);
  if (filter != Filter::sbf) r.add("rbf", kBilateralFilter, nullptr, both ? 0.7F : 1);
  r.field.cell_rows = 16;
  r.field.lag_cells = 1;
  r.field.memory = 0.4F;
  r.field.spread = 0.3F;
  r.field.ridge = 15;
  r.default_weights = Weights::frame;
  r.frame_constraint = Constraint::free;
  r.takes_paper_settings = true;
  r.follows_measured_noise = false;
  r.restores_clipped_mean = false;
  r.limits_overshoot = false;
  return r;
}
constexpr Recipe kWeighted = paper_recipe(Filter::wbf);
constexpr Recipe kStandard = paper_recipe(Filter::sbf);
constexpr Recipe kRobust = paper_recipe(Filter::rbf);

}  // namespace

const Recipe* recipe_for(Preset preset, Filter filter) {
  if (preset == Preset::fast) return &kFast;
  if (preset == Preset::paper) {
    if (!kWithPaper) return nullptr;
    return filter == Filter::wbf ? &kWeighted : filter == Filter::sbf ? &kStandard : &kRobust;
  }
  if (!kWithLargePresets) return nullptr;
  return preset == Preset::balanced ? &kBalanced : &kBest;
}

}  // namespace sureband::detail
