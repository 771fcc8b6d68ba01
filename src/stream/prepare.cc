// Passes over a frame that measure it and write nothing.
#include <algorithm>

#include "src/base/features.h"
#include "src/stream/stream.h"

namespace sureband::detail {

bool Stream::has_weights_to_learn() const {
  return !plan_->weigher.local && plan_->weigher.constraint != Constraint::fixed;
}

bool Stream::needs_prepare() const {
  if (prepared_ || copies()) return false;
  const bool every_frame = plan_->weights == Weights::frame;
  return (every_frame && has_weights_to_learn()) || (plan_->paper.tune && tuned_[0].sigma_s == 0);
}

void Stream::prepare(const Source& source) {
  prepared_ = true;
  if (noise_->is_estimated()) {
    noise_->begin_metering();
    take_rows(source, {0, plan_->geometry.height}, Intake::survey);
    noise_->adopt_measurement();
  }
  if (copies()) return;
  const bool afresh = plan_->weights == Weights::frame || !has_weights_;
  if (kWithPaper && plan_->paper.tune && afresh) {
    tune(source);
    tuned_on_blank_ = !components_[0].weigher().saw_change();
  }
  if (has_weights_to_learn() && afresh) rehearse(source);
}

void Stream::estimate_noise(const Source& source, Report& report) {
  noise_->begin_metering();
  take_rows(source, {0, plan_->geometry.height}, Intake::survey);
  report = Report();
  report.simd = plan_->target.name;
  noise_->describe_measurement(report);
}

// Filters the frame, drops the rows, and keeps the weights that would have suited them.
void Stream::rehearse(const Source& source) {
  rehearsing_ = true;
  while (pulled_ < plan_->geometry.height) {
    if (rows_ready() == 0) push(source, rows_wanted());
    pulled_ = finished_;
    run_steps();
  }
  rehearsing_ = false;
  pushed_ = finished_ = pulled_ = step_ = 0;
  for (int c = 0; c < plan_->filtered_components; ++c)
    components_[c].weigher().learn(plan_->target);
}

// Each component has a search of its own, and they share the passes.
void Stream::tune(const Source& source) {
  // A sigma that the config gives overrides the trial's, so any value will do to pin it.
  const Trial fixed{plan_->paper.sigma_s, plan_->paper.sigma_r > 0 ? 1.0F : 0.0F};
  Tuner tuners[SUREBAND_MAX_COMPONENTS];
  const int count = plan_->filtered_components;
  std::fill_n(tuners, count, Tuner(fixed));
  for (;;) {
    for (int c = 0; c < count; ++c) tuned_[c] = tuners[c].trial();
    if (std::all_of(tuners, tuners + count, [](const Tuner& tuner) { return tuner.done(); }))
      return;
    rehearse(source);
    for (int c = 0; c < count; ++c) tuners[c].observe(components_[c].weigher().outcome().sure_mse);
  }
}

}  // namespace sureband::detail
