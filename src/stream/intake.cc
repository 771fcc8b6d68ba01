// A row's way in: unpack, mend, sample for the meter, stabilise, change basis, mirror.
#include "src/noise/mend.h"
#include "src/pixel/basis.h"
#include "src/pixel/rows.h"
#include "src/stream/stream.h"

namespace sureband::detail {
namespace {

// Whether a frame row is the last that one of the group's rows waits for. A Bayer row takes two
// frame rows; a row of 4:2:0 chroma comes with the first of its two.
bool completes_row(const Geometry& geometry, const Group& group, int frame_row) {
  return frame_row % group.scale_y == (geometry.family == Family::bayer ? 1 : 0);
}

}  // namespace

void Stream::take_rows(const Source& source, RowRange rows, Intake intake) {
  const Geometry& geometry = plan_->geometry;
  const bool metering = intake == Intake::survey || noise_->is_metering();
  const auto ends_blocks = [&](int g, int frame_row) {
    const Group& group = geometry.groups[g];
    return metering && g < geometry.group_count && completes_row(geometry, group, frame_row) &&
           noise_->meter(g).ends_blocks(frame_row / group.scale_y);
  };
  // A meter holds one row of blocks, so the parts stop for it whenever that is full.
  const int end = rows.first + rows.count;
  for (int first = rows.first, last = first; first < end; first = ++last) {
    while (last + 1 < end && !ends_blocks(0, last) && !ends_blocks(1, last)) ++last;
    for_each_part([&](int part) {
      for (int g = 0; g < geometry.group_count; ++g) {
        const Span span = plan_->span(geometry.groups[g], part);
        for (int frame_row = first; frame_row <= last; ++frame_row)
          take_row(source, g, frame_row, span, intake);
      }
    });
    for (int g = 0; g < geometry.group_count; ++g) {
      if (ends_blocks(g, last)) noise_->meter(g).measure(plan_->target);
    }
  }
}

void Stream::take_row(const Source& source, int g, int frame_row, const Span& span, Intake intake) {
  const Geometry& geometry = plan_->geometry;
  const GroupPlan& group = plan_->groups[g];
  const int y = frame_row / group.group.scale_y;
  const bool completes = completes_row(geometry, group.group, frame_row);
  const bool sampled =
      (intake == Intake::survey || noise_->is_metering()) && noise_->meter(g).samples_row(y);
  if ((!completes && geometry.family != Family::bayer) || (intake == Intake::survey && !sampled))
    return;

  const int left = span.left;
  const int count = span.count();
  float* rows[SUREBAND_MAX_COMPONENTS] = {};
  for (int c = 0; c < group.group.components; ++c) rows[c] = ring(group, c).row(y, span) + left;
  unpack_row(plan_->target, geometry, source, {g, frame_row, left, count}, rows);
  if (!completes || (intake == Intake::filter && copies())) return;

  if (geometry.max_code == 0) {
    for (int c = 0; c < group.filtered; ++c) mend_dead_samples(plan_->target, rows[c], count);
  }
  if (sampled) noise_->meter(g).sample(y, rows, left, count);
  if (intake == Intake::survey) return;
  condition_row(group, rows, count);
  for (int c = 0; c < group.filtered; ++c) ring(group, c).post_edges(y, span);
}

void Stream::condition_row(const GroupPlan& group, float* const* rows, int count) const {
  const float max_code = plan_->geometry.max_code;
  for (int c = 0; c < group.filtered; ++c) {
    if (max_code > 0 && !plan_->is_paper) {
      const int component = group.first_component + c;
      extend_clipped(plan_->target, rows[c], count, max_code, noise_->sample_sigma(component, 0),
                     noise_->sample_sigma(component, max_code));
    }
    if (const Stabiliser* stabiliser = noise_->stabiliser())
      stabiliser->forward(plan_->target, rows[c], count);
  }
  to_basis(plan_->target, plan_->geometry.family, rows, count);
}

}  // namespace sureband::detail
