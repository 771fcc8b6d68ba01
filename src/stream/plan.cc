#include "src/stream/plan.h"

#include <algorithm>

#include "src/base/features.h"
#include "src/stream/live_path.h"
#include "src/stream/validate.h"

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
  if (tile.columns % kTileAlignment != 0 || tile.rows % recipe.field.cell_rows != 0)
    return {Code::unsupported, "preset: its tile is not made of whole cells"};
  float priors = 0;
  for (int k = 0; k < recipe.count; ++k) {
    priors += recipe.candidates[k].prior;
    if (!plan.needs(k, tile).takes_tile)
      return {Code::unsupported, "preset: one of its candidates cannot take its tile"};
  }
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
    greatest.scratch_bytes = std::max(greatest.scratch_bytes, needs.scratch_bytes);
    greatest.depends_on_tiling |= needs.depends_on_tiling;
  }
  return greatest;
}

PerStage<StageSpec> declare_stages(const Plan& plan, const Needs& candidates) {
  const Recipe& recipe = *plan.recipe;
  PerStage<StageSpec> specs;
  specs[Stage::filter].reads(Stage::intake, Reach::around(candidates.reach_x, candidates.reach_y));

  StageSpec& blend = specs[Stage::blend];
  blend.reads(Stage::filter);
  blend.reads(Stage::intake, Reach::around(1, 1));
  if (plan.weigher.local)
    blend.lag = static_cast<int16_t>(recipe.field.lag_cells * recipe.field.cell_rows);

  specs[Stage::output].reads(Stage::blend, Reach::around(recipe.polish.reach, recipe.polish.reach));
  specs[Stage::output].reads(Stage::intake);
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
  const int step_rows = tile.rows * scale_y;
  PerStage<StageSpec> specs[kMaxGroups];
  int granule = kTileAlignment * scale_x;
  for (int g = 0; g < geometry.group_count; ++g) {
    GroupPlan& group = plan.groups[g];
    group.group = geometry.groups[g];
    group.index = g;
    group.first_component = plan.filtered_components;
    group.filtered = geometry.family == Family::rgb ? 3 : group.group.components;
    plan.filtered_components += group.filtered;
    group.tile = {tile.columns, step_rows / group.group.scale_y};
    const Needs candidates = greatest_needs(plan, group.tile);
    group.reach_y = candidates.reach_y;
    plan.filter_scratch_bytes = std::max(plan.filter_scratch_bytes, candidates.scratch_bytes);
    if (candidates.depends_on_tiling) granule = tile.columns * scale_x;
    specs[g] = declare_stages(plan, candidates);
  }
  plan.schedule = make_schedule(geometry, specs, step_rows);
  int border = 0;
  for (int g = 0; g < geometry.group_count; ++g) {
    for (const RingShape& ring : plan.schedule.rings[g].items)
      border = std::max(border, ring.border * ring.scale * geometry.groups[g].scale_x);
  }
  plan.parts = split_columns(config, granule, border);
}

}  // namespace

Plan::Rows Plan::rows_in_step(const GroupPlan& group, Stage stage, int step) const {
  const auto finished = [&](int after) {
    return divide_up(schedule.finished(stage, after, geometry.height), group.group.scale_y);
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

Status plan_recipe(const Config& config, Plan& plan) {
  plan.paper = config.paper;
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
  return plan_recipe(config, plan);
}

}  // namespace sureband::detail
