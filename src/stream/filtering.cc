#include "src/stream/filtering.h"

namespace sureband::detail {

Filtering::Filtering(const Plan& plan, const Intake& intake, Memory& memory)
    : plan_(&plan),
      components_(memory.shared.take<Component>(plan.filtered_components)),
      scratch_(plan, memory) {
  for (int g = 0; g < plan.geometry.group_count; ++g) {
    const GroupPlan& group = plan.groups[g];
    for (int c = 0; c < group.filtered; ++c) {
      Component* const slot =
          components_ == nullptr ? nullptr : components_ + group.first_component + c;
      Arena::build(slot, plan, group, intake.ring(group, c), memory);
    }
  }
}

void Filtering::begin_pass() {
  for (int c = 0; c < plan_->filtered_components; ++c) components_[c].weigher().begin_frame();
  for (int part = 0; part < plan_->parts.count; ++part) *scratch_.recursive_pixels[part] = 0;
}

template <typename Task>
void Filtering::for_each_span(const Task& task) const {
  plan_->parts.run([&](int part) {
    for (int c = 0; c < plan_->filtered_components; ++c)
      task(components_[c], plan_->parts.span(components_[c].group(), part));
  });
}

void Filtering::run_step(const Pass& pass, int step) {
  if (pass.purpose == Purpose::copy) return;
  for (int c = 0; c < plan_->filtered_components; ++c) components_[c].begin_band(step);
  for_each_span(
      [this](const Component& component, const Span& span) { component.filter(span, scratch_); });
  for (int c = 0; c < plan_->filtered_components; ++c) components_[c].finish_band();
  if (pass.purpose == Purpose::rehearse) return;
  for_each_span([](const Component& component, const Span& span) { component.blend(span); });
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
