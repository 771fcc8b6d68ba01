// What each part works in while it filters a tile. The candidates and the coarse scale take turns.
#ifndef SUREBAND_SRC_PLAN_TILE_SCRATCH_H_
#define SUREBAND_SRC_PLAN_TILE_SCRATCH_H_

#include "src/plan/plan.h"
#include "src/plan/ring.h"

namespace sureband::detail {

struct TileScratch {
  TileScratch(const Plan& plan, Memory& memory) {
    const GroupPlan& largest = plan.groups[0];
    const Needs& needs = largest.candidates;
    const int rows = largest.tile.rows;
    const int pixels = plan.recipe->count * largest.tile.columns * rows;
    filter = memory.take_for_each_part<uint8_t>(static_cast<int64_t>(plan.filter_scratch_bytes));
    residuals = memory.take_for_each_part<float>(plan.has_levels() ? pixels : 0);
    derivatives = memory.take_for_each_part<float>(pixels / plan.rows_for_each_derivative());
    input_rows = memory.take_for_each_part<float*>(rows + 2 * needs.reach_y);
    level_rows = memory.take_for_each_part<float*>(largest.level_rows());
    residual_rows = memory.take_for_each_part<float*>(rows * plan.recipe->count);
    recursive_pixels = memory.take_for_each_part<int64_t>(1);
  }

  PerPart<uint8_t> filter;
  PerPart<float> residuals;  // These two have a tile for each candidate.
  PerPart<float> derivatives;
  PerPart<float*> input_rows;  // These two start above the band.
  PerPart<float*> level_rows;
  PerPart<float*> residual_rows;      // A band for each candidate.
  PerPart<int64_t> recursive_pixels;  // Over all candidates.
};

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_PLAN_TILE_SCRATCH_H_
