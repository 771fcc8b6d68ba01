#include "src/stream/filtering.h"

namespace sureband::detail {

Filtering::Filtering(const Plan& plan, const FrameNoise* noise, const Intake& intake,
                     Memory& memory)
    : plan_(&plan),
      intake_(&intake),
      leveller_(plan, noise, intake, memory),
      components_(memory.shared.take<Component>(plan.filtered_components)),
      scratch_(plan, memory) {
  for (int g = 0; g < plan.geometry.group_count; ++g) {
    const GroupPlan& group = plan.groups[g];
    for (int c = 0; c < group.filtered; ++c) {
      const int component = group.first_component + c;
      Arena::build(components_, component, plan, group, component == 0, intake.ring(group, c),
                   leveller_.ring(component), memory);
    }
  }
  if (kWithMotion && plan.temporal)
    temporal_ = memory.shared.make<Temporal>(plan, noise, intake, leveller_, memory);
  for (int c = 0; has_history() && c < plan.filtered_components; ++c)
    components_[c].take_grain_from(&temporal_->unfused(c));
}

void Filtering::forget() {
  if (has_history()) temporal_->forget();
}

void Filtering::begin_pass(const Pass& pass) {
  if (has_history()) temporal_->begin_pass(pass);
  for (int c = 0; c < plan_->filtered_components; ++c) components_[c].weigher().begin_frame();
  for (int part = 0; part < plan_->parts.count; ++part) *scratch_.recursive_pixels[part] = 0;
}

void Filtering::follow_noise() {
  leveller_.follow_noise();
  if (has_history()) temporal_->follow_noise();
}

// Of the input's rows that a stage has just written.
void Filtering::collect_edges(const GroupPlan& group, Stage stage, int step,
                              const Span& span) const {
  const Plan::Rows rows = plan_->rows_in_step(group, stage, step);
  for (int c = 0; c < group.filtered; ++c)
    intake_->ring(group, c).collect_edges(rows.first, rows.end, span);
}

void Filtering::find_levels(int step, int part) const {
  for (int g = 0; g < plan_->geometry.group_count; ++g) {
    const GroupPlan& group = plan_->groups[g];
    const Span span = plan_->parts.span(group.group, part);
    collect_edges(group, Stage::intake, step, span);
    if (plan_->runs(Stage::level)) leveller_.run_step(group, step, span);
  }
}

// A round for each row of blocks, since it starts from the vectors of the one above, and one more.
void Filtering::fuse(int step) const {
  const Plan::Rows rows = plan_->rows_in_step(plan_->groups[0], Stage::align, step);
  int y = rows.first;
  do {
    plan_->parts.run([&](int part) {
      if (y == rows.first) find_levels(step, part);
      if (y < rows.end) temporal_->align(y / kMotionBlock, part);
    });
    y += kMotionBlock;
  } while (y < rows.end);
  plan_->parts.run([&](int part) { temporal_->fuse(step, part); });
}

void Filtering::filter(int step, int part, bool is_fused) const {
  if (!is_fused) find_levels(step, part);
  for (int g = 0; g < plan_->geometry.group_count; ++g) {
    const GroupPlan& group = plan_->groups[g];
    const Span span = plan_->parts.span(group.group, part);
    if (is_fused) collect_edges(group, Stage::fuse, step, span);
    for (int c = 0; c < group.filtered; ++c)
      components_[group.first_component + c].filter(span, scratch_);
  }
}

void Filtering::run_step(const Pass& pass, int step) {
  if (pass.purpose == Purpose::copy) return;
  // A rehearsal must leave the history as it is.
  const bool fuses = has_history() && pass.purpose == Purpose::denoise;
  if (fuses) fuse(step);
  for (int c = 0; c < plan_->filtered_components; ++c) components_[c].begin_band(step);
  plan_->parts.run([&](int part) { filter(step, part, fuses); });
  for (int c = 0; c < plan_->filtered_components; ++c) components_[c].finish_band();
}

void Filtering::end_frame(const Pass& pass) {
  if (has_history()) temporal_->end_frame(pass);
}

Engine Filtering::main_engine() const {
  int64_t pixels = 0;
  for (int c = 0; c < plan_->filtered_components; ++c) {
    const Group& group = components_[c].group();
    pixels += int64_t{group.width} * group.height * plan_->recipe->count;
  }
  int64_t recursive = 0;
  for (int part = 0; part < plan_->parts.count; ++part)
    recursive += *scratch_.recursive_pixels[part];
  return 2 * recursive > pixels ? Engine::recursive : Engine::direct;
}

}  // namespace sureband::detail
