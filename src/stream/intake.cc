#include "src/stream/intake.h"

#include <algorithm>

#include "src/pixel/basis.h"
#include "src/pixel/group_rows.h"
#include "src/pixel/rows.h"
#include "src/transform/mend.h"

namespace sureband::detail {

void Intake::follow_noise() {
  // Correlated noise has been through a camera's curves since it was clipped, so how much was
  // clipped off cannot be told.
  const float correlation = noise_->working_profile(0).value_or(NoiseProfile()).correlation;
  const float share = std::max(1 - correlation / kCameraCorrelation, 0.0F);
  for (int c = 0; c < plan_->filtered_components; ++c) {
    clipped_sigmas_[c][0] = share * (1 - noise_->model.few_photons) *
                            noise_->sample_sigma(plan_->geometry.family, c, 0);
    clipped_sigmas_[c][1] =
        share * noise_->sample_sigma(plan_->geometry.family, c, plan_->geometry.max_code);
  }
  zero_reach_ =
      plan_->recipe->restores_clipped_mean ? noise_->zero_reach(plan_->geometry) : INFINITY;
}

void Intake::take_rows(const Source& source, RowRange rows) const {
  plan_->parts.run([&](int part) {
    for (int g = 0; g < plan_->geometry.group_count; ++g) {
      const GroupPlan& group = plan_->groups[g];
      const Span span = plan_->parts.span(group.group, part);
      for (int frame_row = rows.first; frame_row < rows.first + rows.count; ++frame_row)
        take_row(source, group, frame_row, span);
    }
  });
}

void Intake::take_row(const Source& source, const GroupPlan& group, int frame_row,
                      const Span& span) const {
  const Geometry& geometry = plan_->geometry;
  if (!brings_samples(geometry, group.group, frame_row)) return;
  const int y = frame_row / group.group.scale_y;
  float* rows[SUREBAND_MAX_COMPONENTS] = {};
  for (int c = 0; c < group.group.components; ++c)
    rows[c] = context_->ring(RingId::input, group.first_component + c).new_row(y, span) + span.left;
  unpack_row(plan_->target, geometry, source, {group.index, frame_row, span.left, span.count()},
             rows);
  if (!completes_row(geometry, group.group, frame_row) || context_->pass.purpose == Purpose::copy)
    return;
  condition_row(group, y, span, rows);
  for (int c = 0; c < group.filtered; ++c)
    context_->ring(RingId::input, group.first_component + c).post_edges(y, span);
}

void Intake::condition_row(const GroupPlan& group, int y, const Span& span,
                           float* const* rows) const {
  const float max_code = plan_->geometry.max_code;
  const int count = span.count();
  for (int c = 0; c < group.filtered; ++c) {
    const int component = group.first_component + c;
    if (holes_->are_kept())
      fill_holes(plan_->target, rows[c], count, zero_reach_,
                 holes_->at(component, y, span, span.left));
    if (max_code > 0 && plan_->recipe->restores_clipped_mean) {
      extend_clipped(plan_->target, rows[c], count, max_code, clipped_sigmas_[component][0],
                     clipped_sigmas_[component][1]);
    }
    if (const Stabiliser* stabiliser = noise_->stabiliser())
      stabiliser->forward(plan_->target, rows[c], count);
  }
  to_basis(plan_->target, plan_->geometry.family, noise_->rgb_luma, rows, count);
}

}  // namespace sureband::detail
