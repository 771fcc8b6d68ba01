// A plan is all that follows from a config before any row arrives: the recipe of filters, the
// schedule of the stages, and the split of the columns between threads.
#ifndef SUREBAND_SRC_PLAN_PLAN_H_
#define SUREBAND_SRC_PLAN_PLAN_H_

#include "src/filter/bilateral.h"
#include "src/plan/parts.h"
#include "src/plan/presets.h"
#include "src/plan/schedule.h"
#include "src/sure/tuner.h"
#include "src/tracker/tracker.h"

namespace sureband::detail {

// The paper preset's spatial and range widths, when the config gives neither.
inline constexpr Trial kDefaultTrial{2.5F, 0.75F};

inline constexpr int kMostStages = 7;

// The plan for one group of components. Sizes are in the group's own rows and columns.
struct GroupPlan {
  Group group{};
  int index = 0;
  int first_component = 0;
  int filtered = 0;  // Its components, less alpha.
  TileShape tile{};
  Needs candidates{};  // The most that any candidate filter needs.

  // The rows of bins whose local noise levels a tile is given: those above it, and all of them.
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
  // One for each entry of kStages, in stream/stages.cc.
  struct StageRole {
    bool takes_part = false;
    int8_t task = -1;  // The last task that the stage declared.
  } stages[kMostStages] = {};
  Schedule schedule{};
  Parts parts{};
  uint64_t filter_scratch_bytes = 0;

  // Begins `groups` from the geometry, and counts their components.
  void number_groups();

  [[nodiscard]] const GroupPlan& group_of(int component) const {
    return groups[component < groups[0].filtered ? 0 : 1];
  }
  // Whether each bin has a local noise level: its sigma over that of the whole component.
  [[nodiscard]] bool has_levels() const { return recipe->follows_measured_noise; }
  [[nodiscard]] int rows_for_each_derivative() const { return has_levels() ? kBinSize : 1; }
  [[nodiscard]] RingShape ring(const GroupPlan& group, RingId ring) const {
    return schedule.rings[group.index][ring];
  }

  // The rows [first, end) that a task finishes in a step, counted at its own scale.
  struct Rows {
    int first = 0;
    int end = 0;
  };
  [[nodiscard]] Rows rows_in_step(const GroupPlan& group, int task, int step) const;
  // The same rows, for the task that fills a ring.
  [[nodiscard]] Rows rows_in_step(const GroupPlan& group, RingId ring, int step) const {
    return rows_in_step(group, schedule.filler[ring], step);
  }

  // The largest widths that the paper's filters can be given, by the config or by the tuner.
  [[nodiscard]] BilateralWidths widest_widths() const;
  // The settings of the paper's candidate k.
  [[nodiscard]] BilateralSettings bilateral(int k, BilateralWidths widths) const;
  // What candidate k needs at the widest setting that it can be given.
  [[nodiscard]] Needs needs(int k, TileShape tile) const;
  // The tile and the needs of the coarse scale's DCT filter, in bins.
  [[nodiscard]] TileShape coarse_tile() const;
  [[nodiscard]] Needs coarse_needs() const;
};

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_PLAN_PLAN_H_
