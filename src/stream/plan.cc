#include "src/stream/plan.h"

#include <algorithm>

#include "src/base/features.h"
#include "src/filter/spectral_state.h"
#include "src/noise/levels.h"
#include "src/pixel/group_rows.h"
#include "src/stream/live_path.h"
#include "src/stream/validate.h"
#include "src/temporal/block_row.h"
#include "src/temporal/gains.h"

namespace sureband::detail {
namespace {

BilateralWidths widest_widths(const PaperSettings& paper) {
  return {paper.sigma_s > 0 ? paper.sigma_s
          : paper.tune      ? Tuner::kLargestSigmaS
                            : kDefaultTrial.sigma_s,
          paper.sigma_r};
}

Status check_recipe(const Plan& plan, TileShape tile) {
  const Recipe& recipe = *plan.recipe;
  if (tile.columns % kTileAlignment != 0 || tile.rows % recipe.field.cell_rows != 0 ||
      recipe.field.cell_rows % kBinSize != 0 || recipe.field.cell_rows > kMostCellRows)
    return {Code::unsupported, "preset: its tile is not made of whole cells"};
  float priors = 0;
  for (int k = 0; k < recipe.count; ++k) {
    priors += recipe.candidates[k].prior;
    if (!plan.needs(k, tile).takes_tile)
      return {Code::unsupported, "preset: one of its candidates cannot take its tile"};
  }
  if (recipe.coarse != nullptr &&
      (!plan.coarse_needs().takes_tile || tile.rows % (plan.coarse_tile().rows * kBinSize) != 0))
    return {Code::unsupported, "preset: its coarse scale cannot keep step with its band"};
  if (recipe.count == 0 || priors > 1.001F)
    return {Code::unsupported, "preset: it needs candidates whose priors sum to at most 1"};
  return {};
}

void plan_weights(Weights asked, Plan& plan) {
  const Recipe& recipe = *plan.recipe;
  plan.weights = asked != Weights::automatic ? asked : recipe.default_weights;
  WeigherSettings& weigher = plan.weigher;
  weigher.local = plan.weights == Weights::local && recipe.count > 1;
  weigher.constraint = recipe.count == 1 ? Constraint::fixed
                       : weigher.local   ? Constraint::guarded
                                         : recipe.frame_constraint;
  weigher.terms = recipe.count + (weigher.constraint == Constraint::free ? 1 : 0);
  weigher.field = recipe.field;
  for (int k = 0; k < recipe.count; ++k) weigher.prior[k] = recipe.candidates[k].prior;
}

// The most that any candidate needs.
Needs greatest_needs(const Plan& plan, TileShape tile) {
  Needs greatest;
  for (int k = 0; k < plan.recipe->count; ++k) {
    const Needs needs = plan.needs(k, tile);
    greatest.reach_x = std::max(greatest.reach_x, needs.reach_x);
    greatest.reach_y = std::max(greatest.reach_y, needs.reach_y);
    greatest.level_reach = std::max(greatest.level_reach, needs.level_reach);
    greatest.level_below = std::max(greatest.level_below, needs.level_below);
    greatest.scratch_bytes = std::max(greatest.scratch_bytes, needs.scratch_bytes);
    greatest.depends_on_tiling |= needs.depends_on_tiling;
  }
  return greatest;
}

// Returns how far it reads the levels beside a span.
int declare_coarse_stages(const Plan& plan, PerStage<StageSpec>& specs) {
  const Needs needs = plan.coarse_needs();
  const int hop = plan.coarse_tile().rows;
  const int across = (kCoarseMargin + needs.reach_x) * kBinSize;
  specs[Stage::reduce].scale = kBinSize;
  specs[Stage::reduce].reads(Stage::intake, Reach::of(across + kBinSize, 0, 0));
  StageSpec& coarse = specs[Stage::coarse];
  coarse.scale = kBinSize;
  coarse.rows_at_once = static_cast<int16_t>(hop);
  coarse.reads(Stage::reduce, Reach::of(across, 0, (plan.recipe->coarse->size - hop) * kBinSize));
  const int level_across = (kCoarseMargin + needs.level_reach) * kBinSize;
  coarse.reads(Stage::level, Reach::of(level_across, 0, (kCoarseLevelRow + 1 - hop) * kBinSize));
  specs[Stage::output].reads(Stage::coarse, Reach::around(kCoarseMargin * kBinSize, kBinSize / 2));
  return level_across;
}

// It looks no further down than the level stage does, so it adds no latency.
void declare_coarse_bilateral_stages(PerStage<StageSpec>& specs) {
  constexpr int kAcross = (1 + kBinBilateralReach) * kBinSize;
  specs[Stage::reduce].scale = kBinSize;
  specs[Stage::reduce].reads(Stage::intake, Reach::of(kAcross + kBinSize, 0, 0));
  specs[Stage::coarse].scale = kBinSize;
  specs[Stage::coarse].reads(Stage::reduce, Reach::around(kAcross, kBinSize));
  specs[Stage::coarse].reads(Stage::level, Reach::of(kBinSize, 0, 0));
  specs[Stage::output].reads(Stage::coarse, Reach::of(kBinSize, kBinSize - 1, 1));
}

// Fusion rewrites the rings of the intake and the levels, so their later readers wait for it.
void declare_temporal_stages(const Plan& plan, const GroupPlan& group, PerStage<StageSpec>& specs) {
  for (const Stage stage : {Stage::reduce, Stage::coarse, Stage::filter}) {
    StageSpec& spec = specs[stage];
    int below = 0;
    for (int i = 0; i < spec.input_count; ++i) {
      if (spec.inputs[i].stage < Stage::align)
        below = std::max(below, int{spec.inputs[i].reach.below});
    }
    spec.reads(Stage::fuse, Reach::of(0, 0, below));
  }
  StageSpec& align = specs[Stage::align];
  align.rows_at_once =
      static_cast<int16_t>(kMotionBlock * plan.groups[0].group.scale_y / group.group.scale_y);
  align.reads(Stage::intake);
  align.reads(Stage::level);
  specs[Stage::fuse].rows_at_once = kBinSize;
  specs[Stage::fuse].reads(Stage::align, Reach::of(0, 0, kEvidenceReach * kBinSize));
}

PerStage<StageSpec> declare_stages(const Plan& plan, const GroupPlan& group) {
  const Recipe& recipe = *plan.recipe;
  const Needs& candidates = group.candidates;
  const int polish = recipe.polish.reach;
  PerStage<StageSpec> specs;
  specs[Stage::filter].reads(Stage::intake, Reach::around(candidates.reach_x, candidates.reach_y));

  StageSpec& blend = specs[Stage::blend];
  blend.on_demand = true;
  blend.reads(Stage::filter, Reach::of(polish, 0, 0));
  blend.reads(Stage::intake, Reach::around(polish + 1, 1));
  if (plan.weigher.local)
    blend.lag = static_cast<int16_t>(recipe.field.lag_cells * recipe.field.cell_rows);

  specs[Stage::output].reads(Stage::blend, Reach::around(polish, polish));
  specs[Stage::output].reads(Stage::intake);
  if (!recipe.follows_measured_noise) return specs;

  specs[Stage::filter].reads(Stage::level, Reach::of(candidates.level_reach, candidates.level_reach,
                                                     candidates.level_below));
  specs[Stage::output].reads(Stage::level, Reach::of(kBinSize, 0, 0));
  int across = round_up(std::max(candidates.level_reach, kBinSize), kBinSize);
  if (recipe.coarse != nullptr) across = std::max(across, declare_coarse_stages(plan, specs));
  // Grey has the least to gain from it, and no room for its rings in the released workspace bound.
  if (recipe.coarse_bilateral != nullptr && plan.filtered_components > 1)
    declare_coarse_bilateral_stages(specs);
  // A part finds the levels in its own borders, and for narrower chroma reads the luma there.
  const Geometry& geometry = plan.geometry;
  const int luma_across = geometry.groups[geometry.group_count - 1].scale_x / group.group.scale_x;
  across = std::max(across + kLevelReach * kBinSize + kBinSize, (across + kBinSize) * luma_across);
  specs[Stage::level].scale = kBinSize;
  specs[Stage::level].reads(Stage::intake, Reach::of(across, 0, kBinSize));
  if (kWithMotion && plan.temporal) declare_temporal_stages(plan, group, specs);
  return specs;
}

// Each part gets enough granules to mirror or post `border` columns, although the last granule
// may be nearly empty.
Parts split_columns(const Config& config, int granule, int border) {
  Parts parts;
  parts.executor = config.executor;
  parts.granule = granule;
  parts.granules = divide_up(static_cast<int>(config.width), granule);
  parts.count = std::clamp(parts.granules / (divide_up(border, granule) + 1), 1,
                           static_cast<int>(config.threads));
  return parts;
}

void plan_stages(const Config& config, TileShape tile, Plan& plan) {
  const Geometry& geometry = plan.geometry;
  int scale_x = 1;
  int scale_y = 1;
  for (int g = 0; g < geometry.group_count; ++g) {
    scale_x = std::max(scale_x, geometry.groups[g].scale_x);
    scale_y = std::max(scale_y, geometry.groups[g].scale_y);
  }
  // A step is at least a row of motion blocks.
  if (plan.temporal)
    tile.rows = std::max(tile.rows, kMotionBlock * geometry.groups[0].scale_y / scale_y);
  const int step_rows = tile.rows * scale_y;
  PerStage<StageSpec> specs[kMaxGroups];
  int granule = kTileAlignment * scale_x;
  for (int g = 0; g < geometry.group_count; ++g) {
    GroupPlan& group = plan.groups[g];
    group.tile = {tile.columns, step_rows / group.group.scale_y};
    // Narrow frames take narrow tiles, lest the scratch outweigh the rings.
    if (!greatest_needs(plan, group.tile).depends_on_tiling) {
      const int columns = group.group.width * std::min(tile.rows, 12) / 48;
      group.tile.columns =
          std::clamp(round_up(columns, kTileAlignment), kTileAlignment, tile.columns);
    }
    const Needs& candidates = group.candidates = greatest_needs(plan, group.tile);
    plan.filter_scratch_bytes = std::max(plan.filter_scratch_bytes, candidates.scratch_bytes);
    if (candidates.depends_on_tiling) granule = tile.columns * scale_x;
    specs[g] = declare_stages(plan, group);
  }
  if (plan.recipe->coarse != nullptr)
    plan.filter_scratch_bytes =
        std::max(plan.filter_scratch_bytes, plan.coarse_needs().scratch_bytes);
  plan.schedule = make_schedule(geometry, specs, step_rows);
  int border = 0;
  for (int g = 0; g < geometry.group_count; ++g) {
    for (const RingShape& ring : plan.schedule.rings[g].items)
      border = std::max(border, ring.border * ring.scale * geometry.groups[g].scale_x);
  }
  plan.parts = split_columns(config, granule, border);
}

}  // namespace

void Plan::number_groups() {
  for (int g = 0; g < geometry.group_count; ++g) {
    const int filtered = filtered_in(geometry, g);
    groups[g] = {geometry.groups[g], g, filtered_components, filtered};
    filtered_components += filtered;
  }
}

Plan::Rows Plan::rows_in_step(const GroupPlan& group, Stage stage, int step) const {
  const auto finished = [&](int after) {
    return divide_up(schedule.finished(stage, after, geometry.height),
                     group.group.scale_y * ring(group, stage).scale);
  };
  return {finished(step - 1), finished(step)};
}

BilateralSettings Plan::bilateral(int k, BilateralWidths widths) const {
  const bool robust = paper.filter == Filter::rbf || k == 1;
  return {widths.sigma_s, widths.sigma_r, robust ? static_cast<int>(paper.box) : 0, paper.engine,
          paper.kernel};
}

Needs Plan::needs(int k, TileShape tile) const {
  const Candidate& candidate = recipe->candidates[k];
  const BilateralSettings widest = bilateral(k, widest_widths(paper));
  return candidate.kind->needs(recipe->takes_paper_settings ? &widest : candidate.settings, tile);
}

TileShape Plan::coarse_tile() const {
  return {groups[0].tile.columns, spectral_hop(recipe->coarse->size)};
}

Needs Plan::coarse_needs() const { return kSpectralFilter.needs(recipe->coarse, coarse_tile()); }

Status plan_recipe(const Config& config, Plan& plan) {
  plan.number_groups();
  plan.paper = config.paper;
  plan.tracker.site_rows = plan.recipe->site_rows;
  plan.tracker.probe_rows = !plan.temporal               ? 0
                            : plan.geometry.max_code > 0 ? kMostProbesDown
                                                         : kMostProbesDown / 2;
  // The spectrum's shape seldom changes.
  plan.tracker.shape_interval = plan.recipe->follows_measured_noise ? 8 : 0;
  TileShape tile = plan.recipe->tile;
  if (kWithPaper && plan.recipe->takes_paper_settings) {
    const BilateralSettings widest = plan.bilateral(0, widest_widths(plan.paper));
    const bool range_known = plan.geometry.max_code > 0 && widest.sigma_r > 0;
    if (widest.engine == Engine::recursive && range_known &&
        !recursive_engine_covers(widest, plan.geometry.max_code)) {
      return {Code::unsupported,
              "paper.engine: sigma_r is too small for the recursive engine at this bit depth"};
    }
    tile = bilateral_tile_shape(widest);
  }
  if (const Status status = check_recipe(plan, tile); !status.ok()) return status;
  plan_weights(config.weights, plan);
  plan_stages(config, tile, plan);
  return {};
}

Status make_plan(const Config& config, Plan& plan) {
  if (const Status status = describe(config.format, config.width, config.height, plan.geometry);
      !status.ok())
    return status;
  if (const Status status = check_config(config, plan.geometry); !status.ok()) return status;
  plan.temporal = config.temporal;
  plan.target = find_target(config.simd);
  if (plan.target.name == nullptr)
    return {Code::unsupported, "simd: not a target that this build can run on this CPU"};
  if (config.preset == Preset::live) return plan_live(config, plan);
  if (!kWithFloatPresets) return {Code::unsupported, "preset: left out of this build"};
  plan.recipe = recipe_for(config.preset, config.paper.filter);
  if (plan.recipe == nullptr) return {Code::unsupported, "preset: left out of this build"};
  if (plan.temporal && !kWithMotion) return {Code::unsupported, "temporal: left out of this build"};
  return plan_recipe(config, plan);
}

}  // namespace sureband::detail
