#include "src/stream/stages.h"

#include <algorithm>

#include "src/base/integer.h"

namespace sureband::detail {
namespace {

// One stage's reading of another, in one group.
struct Link {
  int group;
  Stage from;
  Stage to;
  Reach reach;
  int row_height;  // Of `from`, in frame rows.
  int wait;        // Frame rows that `to` stays behind `from`.
};

template <typename Visit>
void for_each_input(const Geometry& geometry, const PerStage<StageSpec>* specs, Stage stage,
                    const Visit& visit) {
  for (int g = 0; g < geometry.group_count; ++g) {
    const StageSpec& spec = specs[g][stage];
    const int scale_y = geometry.groups[g].scale_y;
    for (int i = 0; i < spec.input_count; ++i) {
      const StageSpec::Input& input = spec.inputs[i];
      const int row_height = specs[g][input.stage].scale * scale_y;
      visit(Link{g, input.stage, stage, input.reach, row_height,
                 (input.reach.below + spec.lag) * scale_y});
    }
  }
}

// The frame rows in which a stage advances, so that every group has whole rows.
int frame_rows_at_once(const Geometry& geometry, const PerStage<StageSpec>* specs, Stage stage) {
  int rows = 1;
  for (int g = 0; g < geometry.group_count; ++g) {
    const StageSpec& spec = specs[g][stage];
    rows = std::max(rows, spec.rows_at_once * spec.scale * geometry.groups[g].scale_y);
  }
  return rows;
}

}  // namespace

int Schedule::finished(Stage stage, int step, int height) const {
  if (step < 0) return 0;
  const int bottom = (step + 1) * step_rows;
  return bottom >= height ? height : std::clamp(bottom + lead[stage], 0, height);
}

Schedule make_schedule(const Geometry& geometry, const PerStage<StageSpec>* specs, int step_rows) {
  Schedule schedule;
  schedule.step_rows = step_rows;
  PerStage<int>& lead = schedule.lead;
  // Stages after the filter run as early as they can.
  for (int i = static_cast<int>(Stage::filter) + 1; i < kStageCount; ++i) {
    const auto stage = static_cast<Stage>(i);
    for_each_input(geometry, specs, stage, [&](const Link& link) {
      if (link.from >= Stage::filter)
        lead[stage] = std::min(lead[stage], lead[link.from] - link.wait);
    });
    lead[stage] = -round_up(-lead[stage], frame_rows_at_once(geometry, specs, stage));
  }
  // Those before it run as late as they can, which keeps their rings short.
  PerStage<bool>& is_read = schedule.runs;
  for (int i = 0; i < static_cast<int>(Stage::filter); ++i) lead.items[i] = -step_rows;
  is_read[Stage::output] = true;
  for (int i = kStageCount - 1; i >= 0; --i) {
    const auto stage = static_cast<Stage>(i);
    if (!is_read[stage]) continue;
    if (stage < Stage::filter) {
      lead[stage] =
          round_up(lead[stage] + step_rows, frame_rows_at_once(geometry, specs, stage)) - step_rows;
    }
    for_each_input(geometry, specs, stage, [&](const Link& link) {
      is_read[link.from] = true;
      if (link.from < Stage::filter)
        lead[link.from] = std::max(lead[link.from], lead[stage] + link.wait);
    });
  }
  // A stage that works on demand keeps pace with its reader, which may be later than it could be.
  PerStage<int> pace[kMaxGroups];
  std::fill_n(pace, kMaxGroups, lead);
  for (int i = kStageCount - 1; i >= 0; --i) {
    if (!is_read.items[i]) continue;
    for_each_input(geometry, specs, static_cast<Stage>(i), [&](const Link& link) {
      const StageSpec& from = specs[link.group][link.from];
      const int scale_y = link.row_height / from.scale;
      // The last step finishes every row that is left.
      const int ahead = step_rows + std::max(lead[link.from], 0) - pace[link.group][link.to];
      if (from.on_demand) pace[link.group][link.from] = lead[link.to] + link.wait;
      const int rows = from.on_demand
                           ? link.reach.above + 1 + link.reach.below
                           : divide_up(ahead + link.reach.above * scale_y, link.row_height);
      RingShape& ring = schedule.rings[link.group][link.from];
      ring.rows = std::max(ring.rows, static_cast<int16_t>(rows));
      ring.border =
          std::max(ring.border, static_cast<int16_t>(divide_up(link.reach.across, from.scale)));
      ring.scale = from.scale;
    });
  }
  return schedule;
}

}  // namespace sureband::detail
