#include "src/stream/stream.h"

#include <algorithm>

namespace sureband::detail {

int Stream::rows_for_step() const {
  return std::min((step_ + 1) * plan_->step_rows + plan_->lookahead, plan_->geometry.height);
}

bool Stream::copies() const {
  return noise_->is_absent() ||
         (strength_.luma == 0 && (strength_.chroma == 0 || plan_->filtered_components == 1));
}

void Stream::push(const Source& source, int rows) {
  if (pushed_ == 0) begin_pass();
  take_rows(source, {pushed_, rows}, Intake::filter);
  pushed_ += rows;
  run_steps();
}

void Stream::pull(const Destination& destination, int rows) {
  write_rows(destination, {pulled_, rows});
  pulled_ += rows;
  if (pulled_ == plan_->geometry.height) return end_frame();
  run_steps();
}

void Stream::begin_pass() {
  noise_->begin_pass(prepared_, copies());
  for (int c = 0; c < plan_->filtered_components; ++c) components_[c].weigher().begin_frame();
  for (int part = 0; part < plan_->parts; ++part) parts_[part].recursive_pixels = 0;
  configure_components();
}

Trial Stream::paper_sigmas(int component) const {
  const PaperSettings& paper = plan_->paper;
  const Trial relative = tuned_[component].sigma_s > 0
                             ? tuned_[component]
                             : Trial{kDefaultSigmaS, kDefaultRangeOverSigma};
  const float sigma =
      noise_->working_profile(component).sigma * std::max(strength_of(component), 1.0F);
  return {paper.sigma_s > 0 ? paper.sigma_s : relative.sigma_s,
          paper.sigma_r > 0 ? paper.sigma_r / noise_->working_unit() : relative.sigma_r * sigma};
}

void Stream::configure_components() {
  for (int c = 0; c < plan_->filtered_components; ++c) {
    NoiseProfile noise = noise_->working_profile(c);
    // Strength above 1 filters for more noise; below 1, the blend leaves some of the grain in.
    noise.sigma *= copies() || strength_of(c) == 0 ? 0 : std::max(strength_of(c), 1.0F);
    components_[c].configure(noise, paper_sigmas(c));
  }
}

void Stream::run_steps() {
  // A step overwrites what the one before it finished, so it waits until that has been pulled.
  while (finished_ == pulled_ && finished_ < plan_->geometry.height && pushed_ == rows_for_step())
    run_step();
}

// Calls task(component, group, span) for each component's columns in each part.
template <typename Task>
void Stream::for_each_span(const Task& task) {
  for_each_part([&](int part) {
    for (int g = 0; g < plan_->geometry.group_count; ++g) {
      const GroupPlan& group = plan_->groups[g];
      for (int c = group.first_component; c < group.first_component + group.filtered; ++c) {
        task(components_[c], group.group, plan_->span(group.group, part));
      }
    }
  });
}

void Stream::run_step() {
  const int height = plan_->geometry.height;
  const int top = step_ * plan_->step_rows;
  const int bottom = top + plan_->step_rows;
  const auto trailing = [&](int lag) {
    return bottom >= height ? height : std::max(bottom - lag, 0);
  };
  if (noise_->refresh()) configure_components();
  if (!copies()) {
    for (int c = 0; c < plan_->filtered_components; ++c) components_[c].begin_band(step_);
    for_each_span([this](const Component& component, const Group& /*group*/, const Span& span) {
      component.filter(span, parts_[span.part]);
    });
    for (int c = 0; c < plan_->filtered_components; ++c) components_[c].finish_band();
  }
  if (!copies() && !rehearsing_) {
    const int first = std::max(top - plan_->weight_lag, 0);
    const int end = trailing(plan_->weight_lag);
    for_each_span([=](const Component& component, const Group& group, const Span& span) {
      for (int y = first / group.scale_y; y * group.scale_y < end; ++y)
        component.blend_row(y, span);
    });
  }
  finished_ = trailing(plan_->delay);
  ++step_;
}

Engine Stream::main_engine() const {
  int64_t pixels = 0;
  for (const GroupPlan& group : plan_->groups)
    pixels +=
        int64_t{group.group.width} * group.group.height * group.filtered * plan_->recipe->count;
  int64_t recursive = 0;
  for (int part = 0; part < plan_->parts; ++part) recursive += parts_[part].recursive_pixels;
  return 2 * recursive > pixels ? Engine::recursive : Engine::direct;
}

void Stream::end_frame() {
  const Recipe& recipe = *plan_->recipe;
  const bool weighs_input = plan_->weigher.constraint == Constraint::guarded;
  const float unit = noise_->working_unit();
  noise_->describe(report_);
  for (int c = 0; c < plan_->filtered_components; ++c) {
    Weigher& weigher = components_[c].weigher();
    const FrameOutcome outcome = weigher.outcome();
    ComponentReport& report = report_.components[c];
    report.sure_mse = outcome.sure_mse * unit * unit;
    report.weight_count = static_cast<uint32_t>(recipe.count + (weighs_input ? 1 : 0));
    float rest = 1;
    for (int k = 0; k < recipe.count; ++k) rest -= report.weights[k] = outcome.weights[k];
    if (weighs_input) report.weights[recipe.count] = std::max(rest, 0.0F);
    if (plan_->is_paper) {
      report.sigma_s = paper_sigmas(c).sigma_s;
      report.sigma_r = paper_sigmas(c).sigma_r * unit;
    }
    // A blank frame says nothing about the next.
    if (plan_->weights == Weights::previous && weigher.saw_change()) weigher.learn(plan_->target);
  }
  for (int k = 0; k < recipe.count; ++k) report_.candidates[k] = recipe.candidates[k].name;
  if (weighs_input) report_.candidates[recipe.count] = "input";
  report_.engine = main_engine();

  noise_->end_frame();
  has_weights_ = !copies() && !(tuned_on_blank_ && components_[0].weigher().saw_change());

  prepared_ = false;
  pushed_ = finished_ = pulled_ = step_ = 0;
}

void Stream::set_noise(const Noise& noise) {
  noise_->set(noise);
  prepared_ = false;
}

void Stream::set_strength(const Strength& strength) {
  strength_ = strength;
  prepared_ = false;
}

void Stream::reset() {
  noise_->forget();
  for (int c = 0; c < plan_->filtered_components; ++c) {
    components_[c].weigher().reset();
    tuned_[c] = {};
  }
  report_ = Report();
  report_.simd = plan_->target.name;
  has_weights_ = tuned_on_blank_ = prepared_ = false;
  pushed_ = finished_ = pulled_ = step_ = 0;
}

}  // namespace sureband::detail
