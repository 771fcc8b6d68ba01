#include "src/stream/plan.h"

#include <algorithm>

#include "src/base/features.h"
#include "src/base/integer.h"
#include "src/stream/validate.h"

namespace sureband::detail {
namespace {

Trial widest_sigmas(const PaperSettings& paper) {
  return {paper.sigma_s > 0 ? paper.sigma_s
          : paper.tune      ? Tuner::kLargestSigmaS
                            : kDefaultSigmaS,
          paper.sigma_r};
}

void plan_weights(Weights asked, Plan& plan) {
  plan.weights = asked != Weights::automatic ? asked
                 : plan.is_paper             ? Weights::frame
                                             : Weights::local;
  const Recipe& recipe = *plan.recipe;
  WeigherSettings& weigher = plan.weigher;
  weigher = {Constraint::guarded, plan.weights == Weights::local, recipe.count, {}, recipe.field};
  for (int k = 0; k < recipe.count; ++k) weigher.prior[k] = recipe.candidates[k].prior;
  if (recipe.count == 1) {
    weigher.constraint = Constraint::fixed;
    weigher.local = false;
  } else if (plan.is_paper && !weigher.local) {
    weigher.constraint = Constraint::free;
    ++weigher.terms;
  }
}

void plan_groups(TileShape tile, Plan& plan) {
  const Geometry& geometry = plan.geometry;
  const int scale_y =
      geometry.groups[geometry.group_count - 1].scale_y;  // The coarsest comes last.
  plan.step_rows = tile.rows * scale_y;
  const FieldSettings& field = plan.weigher.field;
  plan.weight_lag = plan.weigher.local ? field.lag_cells * field.cell_rows * scale_y : 0;
  plan.delay = plan.weight_lag + plan.recipe->polish.reach * scale_y;
  for (int g = 0; g < geometry.group_count; ++g) {
    GroupPlan& group = plan.groups[g];
    group.group = geometry.groups[g];
    group.first_component = plan.filtered_components;
    group.filtered = geometry.family == Family::rgb ? 3 : group.group.components;
    plan.filtered_components += group.filtered;
    group.tile = {tile.columns, plan.step_rows / group.group.scale_y};
    for (int k = 0; k < plan.recipe->count; ++k) {
      const Needs needs = plan.needs(k, group.tile);
      group.reach_x = std::max(group.reach_x, needs.reach_x);
      group.reach_y = std::max(group.reach_y, needs.reach_y);
      plan.filter_scratch_bytes = std::max(plan.filter_scratch_bytes, needs.scratch_bytes);
    }
    plan.lookahead = std::max(plan.lookahead, group.reach_y * group.group.scale_y);
  }
  for (int g = 0; g < geometry.group_count; ++g) {
    GroupPlan& group = plan.groups[g];
    const int delay = plan.delay / group.group.scale_y;
    const int lag = plan.weight_lag / group.group.scale_y;
    group.kept_rows = group.tile.rows + lag;
    group.blended_rows = group.tile.rows + delay + plan.recipe->polish.reach;
    // The blend looks at the input row above the oldest that it has yet to write.
    group.input_rows = group.tile.rows + plan.lookahead / group.group.scale_y +
                       std::max({group.reach_y, lag + 1, delay});
  }
}

void plan_parts(int threads, Plan& plan) {
  const GroupPlan& coarsest = plan.groups[plan.geometry.group_count - 1];
  // The recursive engine's result depends on where its tiles lie, so parts must not move them.
  const int columns = plan.is_paper ? coarsest.tile.columns : kTileGranule;
  plan.granule = columns * coarsest.group.scale_x;
  plan.granules = divide_up(plan.geometry.width, plan.granule);
  // The parts at the edges mirror their own columns, and the last granule may be nearly empty.
  const int least_granules = divide_up(coarsest.reach_x, columns) + 1;
  plan.parts = std::clamp(plan.granules / least_granules, 1, threads);
}

}  // namespace

Span Plan::span(const Group& group, int part) const {
  const auto start = [&](int of) {
    return std::min(granules * of / parts * granule / group.scale_x, group.width);
  };
  return {part, start(part), start(part + 1)};
}

BilateralSettings Plan::bilateral(int k, Trial sigmas) const {
  const bool robust = paper.filter == Filter::rbf || k == 1;
  return {sigmas.sigma_s, sigmas.sigma_r, robust ? static_cast<int>(paper.box) : 0, paper.engine,
          paper.kernel};
}

Needs Plan::needs(int k, TileShape tile) const {
  const Candidate& candidate = recipe->candidates[k];
  const BilateralSettings widest = bilateral(k, widest_sigmas(paper));
  return candidate.kind->needs(is_paper ? &widest : candidate.settings, tile);
}

Status make_plan(const Config& config, Plan& plan) {
  if (const Status status = describe(config.format, config.width, config.height, plan.geometry);
      !status.ok())
    return status;
  if (const Status status = check_config(config, plan.geometry); !status.ok()) return status;
  plan.target = find_target(config.simd);
  if (plan.target.name == nullptr)
    return {Code::unsupported, "simd: not a target that this build can run on this CPU"};
  plan.recipe = recipe_for(config.preset, config.paper.filter);
  if (plan.recipe == nullptr) return {Code::unsupported, "preset: left out of this build"};
  plan.is_paper = config.preset == Preset::paper;
  plan.paper = config.paper;

  TileShape tile = plan.recipe->tile;
  if (kWithPaper && plan.is_paper) {
    const BilateralSettings widest = plan.bilateral(0, widest_sigmas(plan.paper));
    const bool range_known = plan.geometry.max_code > 0 && widest.sigma_r > 0;
    if (widest.engine == Engine::recursive && range_known &&
        !recursive_engine_covers(widest, plan.geometry.max_code)) {
      return {Code::unsupported,
              "paper.engine: sigma_r is too small for the recursive engine at this bit depth"};
    }
    tile = bilateral_tile_shape(widest);
  }
  plan_weights(config.weights, plan);
  plan_groups(tile, plan);
  plan_parts(static_cast<int>(config.threads), plan);
  return {};
}

}  // namespace sureband::detail
