#include "src/stream/planner.h"

#include <algorithm>

#include "src/base/features.h"
#include "src/stream/live_path.h"
#include "src/stream/stages.h"
#include "src/stream/validate.h"
#include "src/temporal/block_row.h"

namespace sureband::detail {
namespace {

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

// A stage may compute a ring's borders for later stages, and so must know how far they read. Every
// stage is therefore declared twice, and the second time it is given the widest reads of the first.
void declare_stages(Plan& plan, const GroupPlan& group, TaskList& tasks) {
  PerRing<int16_t> widest_reads;
  for (int pass = 0; pass < 2; ++pass) {
    tasks = TaskList();
    tasks.output().reads(RingId::input);
    for (int i = 0; kStages[i] != nullptr; ++i) {
      const int before = tasks.count;
      plan.stages[i].takes_part = kStages[i]->declare({plan, group, tasks, widest_reads});
      plan.stages[i].task = static_cast<int8_t>(tasks.count > before ? tasks.count - 1 : -1);
    }
    for (int ring = 0; ring < kRings; ++ring)
      widest_reads.items[ring] = static_cast<int16_t>(tasks.widest_read(static_cast<RingId>(ring)));
  }
}

// Columns are shared out in granules of `granule` columns. Each part gets enough to supply a border
// of `border` columns, even though the frame's last granule may be nearly empty.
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
  TaskList tasks[kMaxGroups];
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
    declare_stages(plan, group, tasks[g]);
  }
  if (plan.recipe->coarse != nullptr)
    plan.filter_scratch_bytes =
        std::max(plan.filter_scratch_bytes, plan.coarse_needs().scratch_bytes);
  plan.schedule = make_schedule(geometry, tasks, step_rows);
  int border = 0;
  for (int g = 0; g < geometry.group_count; ++g) {
    for (const RingShape& ring : plan.schedule.rings[g].items)
      border = std::max(border, ring.border * ring.scale * geometry.groups[g].scale_x);
  }
  plan.parts = split_columns(config, granule, border);
}

}  // namespace

Status plan_recipe(const Config& config, Plan& plan) {
  plan.number_groups();
  plan.paper = config.paper;
  plan.tracker.site_rows = plan.recipe->site_rows;
  plan.tracker.probe_rows = plan.temporal ? kMostProbesDown : 0;
  // The spectrum's shape seldom changes.
  plan.tracker.shape_interval = plan.recipe->follows_measured_noise ? 8 : 0;
  TileShape tile = plan.recipe->tile;
  if (kWithPaper && plan.recipe->takes_paper_settings) {
    const BilateralSettings widest = plan.bilateral(0, plan.widest_widths());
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
