#include "src/stream/temporal.h"

#include <algorithm>

#include "src/pixel/basis.h"

namespace sureband::detail {
namespace {

bool same_transform(const std::optional<Stabiliser>& old, const Stabiliser* now) {
  if (!old || now == nullptr) return !old && now == nullptr;
  return old->black == now->black && old->shot == now->shot && old->root == now->root;
}

}  // namespace

Temporal::Temporal(const Plan& plan, const FrameNoise* noise, const Intake& intake,
                   const Leveller& leveller, Memory& memory)
    : plan_(&plan),
      noise_(noise),
      components_(memory.shared.take<Fusion>(plan.filtered_components)),
      motion_(plan.groups[0].group.width, plan.groups[0].group.height, memory.history),
      scratch_(memory.take_for_each_part<FusionScratch>(1)),
      jobs_(memory.take_for_each_part<AlignJob>(plan.filtered_components)) {
  for (int g = 0; g < plan.geometry.group_count; ++g) {
    const GroupPlan& group = plan.groups[g];
    for (int c = 0; c < group.filtered; ++c) {
      const int component = group.first_component + c;
      Arena::build(components_, component, plan, group, intake.ring(group, c),
                   leveller.ring(component), memory);
    }
  }
}

void Temporal::forget() {
  std::fill_n(holds_frame_, SUREBAND_MAX_COMPONENTS, false);
  motion_.forget();
}

void Temporal::begin_pass(const Pass& pass) {
  if (pass.purpose != Purpose::denoise) return;
  for (int c = 0; c < plan_->filtered_components; ++c) {
    Fusion::Mode mode;
    mode.has_past = noise_->sigma(c) > 0 && holds_frame_[c];
    mode.keeps_grain = pass.strength_of(c) < 1;
    mode.is_bypassed = pass.strength_of(c) == 0;
    components_[c].begin_frame(mode);
  }
  if (holds_frame_[0] && !same_transform(stabiliser_, noise_->stabiliser()))
    plan_->parts.run([this](int part) { restabilise(part); });
}

void Temporal::follow_noise() {
  for (int c = 0; c < plan_->filtered_components; ++c) {
    if (noise_->sigma(c) > 0) components_[c].follow_noise(*noise_, c);
  }
}

// Takes the history back to sample units, and through this frame's transform. Only layouts of one
// group have a transform.
void Temporal::restabilise(int part) const {
  static constexpr float kNoPresence[kBatchColumns] = {};
  const Group& group = plan_->groups[0].group;
  const Span span = plan_->parts.span(group, part);
  const Stabiliser* const now = noise_->stabiliser();
  for (int y = 0; y < group.height; ++y) {
    for (int left = span.left; left < span.right; left += kBatchColumns) {
      const int count = std::min(kBatchColumns, span.right - left);
      float* rows[SUREBAND_MAX_COMPONENTS] = {};
      for (int c = 0; c < group.components; ++c)
        rows[c] = components_[c].history().samples().old_row(y) + left;
      from_basis(plan_->target, plan_->geometry.family, rows, count);
      for (int c = 0; c < group.components; ++c) {
        if (stabiliser_) stabiliser_->inverse(plan_->target, rows[c], kNoPresence, 0, count);
        if (now != nullptr) now->forward(plan_->target, rows[c], count);
      }
      to_basis(plan_->target, plan_->geometry.family, rows, count);
    }
  }
}

void Temporal::align(int index, int part) const {
  const RecordRows records = motion_.rows(index);
  const Span blocks = plan_->parts.span(plan_->groups[0].group, part).reduced(kMotionBlock);
  const bool searches = components_[0].has_past();
  if (!searches)
    std::fill(records.found + blocks.left, records.found + blocks.right, BlockRecord());
  for (int c = 0; c < plan_->filtered_components; ++c)
    components_[c].begin_blocks(index, part, jobs_[part][c]);

  FusionScratch& scratch = *scratch_[part];
  const int run = std::max(plan_->parts.granule, 2 * kBatchColumns) / kMotionBlock;
  for (int first = blocks.left; first < blocks.right; first += run) {
    const int end = std::min(first + run, blocks.right);
    for (int c = 0; c < plan_->filtered_components; ++c) {
      const Fusion& component = components_[c];
      const AlignJob& job = jobs_[part][c];
      if (!component.has_past()) continue;
      for (int block = first; block < end; ++block) {
        if (c == 0) {
          search_block(plan_->target, plan_->recipe->temporal->search, job.row, records, block,
                       component.search_noise(job, block), motion_.turn(index), scratch.align);
        }
        component.align_block(job, records, block, scratch);
      }
      component.gather(job, first, end, scratch);
    }
  }
}

void Temporal::fuse(int step, int part) const {
  for (int c = 0; c < plan_->filtered_components; ++c)
    components_[c].fuse(step, part, *scratch_[part]);
}

void Temporal::end_frame(const Pass& pass) {
  if (pass.purpose != Purpose::denoise) return forget();
  motion_.end_frame();
  for (int c = 0; c < plan_->filtered_components; ++c) {
    components_[c].end_frame();
    holds_frame_[c] = noise_->sigma(c) > 0;
  }
  stabiliser_.reset();
  if (const Stabiliser* const now = noise_->stabiliser()) stabiliser_ = *now;
}

}  // namespace sureband::detail
