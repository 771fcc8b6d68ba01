#include "src/stream/filtering.h"

namespace sureband::detail {

Filtering::Filtering(const Plan& plan, const NoiseControl* noise, const Intake& intake,
                     Memory& memory)
    : plan_(&plan),
      intake_(&intake),
      leveller_(plan, noise, intake, memory),
      components_(memory.shared.take<Component>(plan.filtered_components)),
      scratch_(plan, memory) {
  for (int g = 0; g < plan.geometry.group_count; ++g) {
    const GroupPlan& group = plan.groups[g];
    for (int c = 0; c < group.filtered; ++c) {
      Component* const slot =
          components_ == nullptr ? nullptr : components_ + group.first_component + c;
      Arena::build(slot, plan, group, intake.ring(group, c),
                   leveller_.ring(group.first_component + c), memory);
    }
  }
}

void Filtering::begin_pass() {
  for (int c = 0; c < plan_->filtered_components; ++c) components_[c].weigher().begin_frame();
  for (int part = 0; part < plan_->parts.count; ++part) *scratch_.recursive_pixels[part] = 0;
}

void Filtering::run_part(int step, int part) const {
  for (int g = 0; g < plan_->geometry.group_count; ++g) {
    const GroupPlan& group = plan_->groups[g];
    const Span span = plan_->parts.span(group.group, part);
    const Plan::Rows arrived = plan_->rows_in_step(group, Stage::intake, step);
    for (int c = 0; c < group.filtered; ++c)
      intake_->ring(group, c).collect_edges(arrived.first, arrived.end, span);
    if (plan_->runs(Stage::level)) leveller_.run_step(group, step, span);
    for (int c = 0; c < group.filtered; ++c)
      components_[group.first_component + c].filter(span, scratch_);
  }
}

void Filtering::run_step(const Pass& pass, int step) {
  if (pass.purpose == Purpose::copy) return;
  for (int c = 0; c < plan_->filtered_components; ++c) components_[c].begin_band(step);
  plan_->parts.run([&](int part) { run_part(step, part); });
  for (int c = 0; c < plan_->filtered_components; ++c) components_[c].finish_band();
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
