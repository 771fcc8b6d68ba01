// A config turned into stages, sizes and a schedule.
//
// A frame advances in steps of `step_rows`. Step s runs once (s + 1) * step_rows + lookahead rows
// are in, and finishes the rows above (s + 1) * step_rows - delay. The steps belong to the plan and
// not to the caller's chunking, which therefore cannot change the output.
#ifndef SUREBAND_SRC_STREAM_PLAN_H_
#define SUREBAND_SRC_STREAM_PLAN_H_

#include "src/filter/bilateral.h"
#include "src/pixel/geometry.h"
#include "src/stream/presets.h"
#include "src/sure/tuner.h"
#include "src/sure/weigher.h"

namespace sureband::detail {

// Of the paper preset, when the config gives none.
inline constexpr float kDefaultSigmaS = 2.5F;
inline constexpr float kDefaultRangeOverSigma = 0.75F;

// All in the group's own rows and columns.
struct GroupPlan {
  Group group{};
  int first_component = 0;
  int filtered = 0;  // Its components, less alpha.
  TileShape tile{};
  int reach_x = 0;
  int reach_y = 0;
  int input_rows = 0;
  int kept_rows = 0;     // Filtered and awaiting the blend.
  int blended_rows = 0;  // The same, and those awaiting the polish.
};

// One part's columns of a group.
struct Span {
  int part = 0;
  int left = 0;
  int right = 0;

  [[nodiscard]] int count() const { return right - left; }
};

struct Plan {
  Geometry geometry{};
  Target target{};
  const Recipe* recipe = nullptr;
  bool is_paper = false;
  PaperSettings paper{};
  Weights weights = Weights::local;
  WeigherSettings weigher{};
  GroupPlan groups[kMaxGroups] = {};
  int filtered_components = 0;

  // In frame rows.
  int step_rows = 0;
  int lookahead = 0;
  int weight_lag = 0;  // From the last row filtered to the last blended,
  int delay = 0;       // and to the last polished.

  // Work is split by columns, in whole granules.
  int parts = 1;
  int granule = 0;
  int granules = 0;
  uint64_t filter_scratch_bytes = 0;

  [[nodiscard]] int latency_rows() const { return step_rows - 1 + lookahead + delay; }

  [[nodiscard]] Span span(const Group& group, int part) const;

  // The settings of the paper's candidate k.
  [[nodiscard]] BilateralSettings bilateral(int k, Trial sigmas) const;
  // What candidate k needs at the widest setting that it can be given.
  [[nodiscard]] Needs needs(int k, TileShape tile) const;
};

Status make_plan(const Config& config, Plan& plan);

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_STREAM_PLAN_H_
