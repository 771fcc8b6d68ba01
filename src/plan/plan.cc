#include "src/plan/plan.h"

#include <algorithm>

#include "src/filter/spectral_state.h"
#include "src/pixel/group_rows.h"

namespace sureband::detail {

BilateralWidths Plan::widest_widths() const {
  return {paper.sigma_s > 0 ? paper.sigma_s
          : paper.tune      ? Tuner::kLargestSigmaS
                            : kDefaultTrial.sigma_s,
          paper.sigma_r};
}

void Plan::number_groups() {
  for (int g = 0; g < geometry.group_count; ++g) {
    const int filtered = filtered_in(geometry, g);
    groups[g] = {geometry.groups[g], g, filtered_components, filtered};
    filtered_components += filtered;
  }
}

Plan::Rows Plan::rows_in_step(const GroupPlan& group, int task, int step) const {
  const Schedule::Timing& timing = schedule.tasks[task];
  const auto finished = [&](int after) {
    const int frame_rows = schedule.finished(task, after, geometry.height);
    const int head_start = frame_rows > 0 ? timing.head_start * group.group.scale_y : 0;
    return divide_up(std::min(frame_rows + head_start, geometry.height),
                     group.group.scale_y * timing.scale);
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
  const BilateralSettings widest = bilateral(k, widest_widths());
  return candidate.kind->needs(recipe->takes_paper_settings ? &widest : candidate.settings, tile);
}

TileShape Plan::coarse_tile() const {
  return {groups[0].tile.columns, spectral_hop(recipe->coarse->size)};
}

Needs Plan::coarse_needs() const { return kSpectralFilter.needs(recipe->coarse, coarse_tile()); }

}  // namespace sureband::detail
