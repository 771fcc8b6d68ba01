// A config turned into a recipe, a schedule and a split into parts.
#ifndef SUREBAND_SRC_STREAM_PLAN_H_
#define SUREBAND_SRC_STREAM_PLAN_H_

#include "src/filter/bilateral.h"
#include "src/noise/tracker.h"
#include "src/stream/parts.h"
#include "src/stream/presets.h"
#include "src/stream/stages.h"
#include "src/sure/tuner.h"

namespace sureband::detail {

// Of the paper preset, when the config gives neither.
inline constexpr Trial kDefaultTrial{2.5F, 0.75F};

// Bins that the coarse scale filters to the left of a span, which keeps its blocks on their grid.
inline constexpr int kCoarseMargin = 4;
// Its blocks take their level from the row of bins this far below their top.
inline constexpr int kCoarseLevelRow = 3;

// All in the group's own rows and columns.
struct GroupPlan {
  Group group{};
  int index = 0;
  int first_component = 0;
  int filtered = 0;  // Its components, less alpha.
  TileShape tile{};
  Needs candidates{};  // The most that any of them needs.

  // The rows of bins whose levels a tile is given.
  [[nodiscard]] int level_rows_above() const { return divide_up(candidates.level_reach, kBinSize); }
  [[nodiscard]] int level_rows() const {
    return level_rows_above() + divide_up(tile.rows + candidates.level_below, kBinSize);
  }
};

struct Plan {
  Geometry geometry{};
  Target target{};
  bool is_live = false;
  const Recipe* recipe = nullptr;  // Null for the live preset.
  PaperSettings paper{};
  Weights weights = Weights::local;
  bool temporal = false;
  WeigherSettings weigher{};
  GroupPlan groups[kMaxGroups] = {};
  int filtered_components = 0;
  TrackerSettings tracker{};
  Schedule schedule{};
  Parts parts{};
  uint64_t filter_scratch_bytes = 0;

  // Begins `groups` from the geometry, and counts their components.
  void number_groups();

  [[nodiscard]] bool runs(Stage stage) const { return schedule.runs[stage]; }
  [[nodiscard]] int rows_for_each_derivative() const { return runs(Stage::level) ? kBinSize : 1; }
  [[nodiscard]] RingShape ring(const GroupPlan& group, Stage stage) const {
    return schedule.rings[group.index][stage];
  }

  // The rows [first, end) that a stage finishes in a step, counted at its own scale.
  struct Rows {
    int first = 0;
    int end = 0;
  };
  [[nodiscard]] Rows rows_in_step(const GroupPlan& group, Stage stage, int step) const;

  // The settings of the paper's candidate k.
  [[nodiscard]] BilateralSettings bilateral(int k, BilateralWidths widths) const;
  // What candidate k needs at the widest setting that it can be given.
  [[nodiscard]] Needs needs(int k, TileShape tile) const;
  // Of the coarse scale's filter, in bins.
  [[nodiscard]] TileShape coarse_tile() const;
  [[nodiscard]] Needs coarse_needs() const;
};

Status make_plan(const Config& config, Plan& plan);

// The second half of the above, once `plan` has its geometry, target and recipe. It refuses a
// recipe that cannot work.
Status plan_recipe(const Config& config, Plan& plan);

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_STREAM_PLAN_H_
