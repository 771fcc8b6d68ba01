// A row's way out: polish, change basis back, undo the stabilisation, pack.
#include <algorithm>

#include "src/pixel/basis.h"
#include "src/pixel/rows.h"
#include "src/stream/stream.h"

namespace sureband::detail {

void Stream::write_rows(const Destination& destination, RowRange rows) {
  for_each_part([&](int part) {
    for (int g = 0; g < plan_->geometry.group_count; ++g) write_group(destination, g, rows, part);
  });
}

void Stream::write_group(const Destination& destination, int g, RowRange rows, int part) const {
  const GroupPlan& group = plan_->groups[g];
  const int step = group.group.scale_y;
  const int end = rows.first + rows.count;
  const Span span = plan_->span(group.group, part);
  float* const scratch = parts_[part].rows;
  for (int c = 0; c < group.filtered && !copies(); ++c) {
    components_[group.first_component + c].begin_output(rows.first / step, divide_up(end, step),
                                                        span);
  }
  for (int y = rows.first / step; y * step < end; ++y) {
    // Both frame rows of a Bayer row have samples of their own; 4:2:0 chroma is written once.
    const int first_row = std::max(y * step, rows.first);
    const int end_row =
        plan_->geometry.family == Family::bayer ? std::min((y + 1) * step, end) : first_row + 1;
    for (int left = span.left; left < span.right; left += kOutputSpan) {
      const int count = std::min(kOutputSpan, span.right - left);
      float* pieces[SUREBAND_MAX_COMPONENTS] = {};
      for (int c = 0; c < group.group.components; ++c) {
        pieces[c] = copies() || c >= group.filtered ? ring(group, c).row(y, span) + left
                                                    : scratch + (c + 1) * kOutputSpan;
      }
      if (!copies()) finish_span(group, y, span, left, count, pieces, scratch);
      for (int frame_row = first_row; frame_row < end_row; ++frame_row) {
        pack_row(plan_->target, plan_->geometry, pieces, {g, frame_row, left, count}, destination);
      }
    }
  }
}

void Stream::finish_span(const GroupPlan& group, int y, const Span& span, int left, int count,
                         float* const* rows, float* presence) const {
  const Stabiliser* const stabiliser = noise_->stabiliser();
  if (stabiliser != nullptr) std::fill_n(presence, kOutputSpan, 0.0F);
  for (int c = 0; c < group.filtered; ++c) {
    const int component = group.first_component + c;
    components_[component].output_row(y, span, left, count, std::min(strength_of(component), 1.0F),
                                      rows[c]);
    if (stabiliser != nullptr)
      add_presence(plan_->target, ring(group, c).row(y, span) + left, rows[c], count, presence);
  }
  from_basis(plan_->target, plan_->geometry.family, rows, count);
  if (stabiliser == nullptr) return;
  // Grain that a strength below 1 keeps carries its own share of the mean.
  float removed = 0;
  for (int c = 0; c < group.filtered; ++c) {
    const float kept = 1 - std::min(strength_of(c), 1.0F);
    removed += (1 - kept * kept) / static_cast<float>(group.filtered);
  }
  for (int c = 0; c < group.filtered; ++c)
    stabiliser->inverse(plan_->target, rows[c], presence, removed, count);
}

}  // namespace sureband::detail
