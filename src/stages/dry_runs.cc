#include "src/stages/dry_runs.h"

#include <algorithm>

#include "src/base/features.h"

namespace sureband::detail {

void DryRuns::forget() {
  for (int c = 0; c < plan_->filtered_components; ++c) weigher(c).forget();
  tuning_ = Tuning::none;
  weights_are_learned_ = false;
}

bool DryRuns::has_one_set_of_weights() const {
  return !plan_->weigher.local && plan_->weigher.constraint != Constraint::fixed;
}

bool DryRuns::are_needed() const {
  return (plan_->weights == Weights::frame && has_one_set_of_weights()) ||
         (plan_->paper.tune && tuning_ == Tuning::none);
}

bool DryRuns::begin() {
  const bool every_frame = plan_->weights == Weights::frame;
  if (kWithPaper && plan_->paper.tune &&
      (every_frame || tuning_ == Tuning::none || tuning_ == Tuning::outdated)) {
    Tuner::Pins pins;
    if (plan_->paper.sigma_s > 0) pins.sigma_s = plan_->paper.sigma_s;
    // A sigma_r that the config gives overrides the trial's, so any value will do to pin it.
    if (plan_->paper.sigma_r > 0) pins.range = 1.0F;
    std::fill_n(tuners_, plan_->filtered_components, Tuner(pins));
    tuning_ = Tuning::searching;
    return true;
  }
  return has_one_set_of_weights() && (every_frame || !weights_are_learned_);
}

// Each component has a search of its own, and they share the dry runs.
bool DryRuns::continue_search() {
  const int count = plan_->filtered_components;
  for (int c = 0; c < count; ++c) tuners_[c].observe(weigher(c).outcome().sure_mse);
  if (!std::all_of(tuners_, tuners_ + count, [](const Tuner& tuner) { return tuner.done(); }))
    return true;
  tuning_ = weigher(0).saw_noise() ? Tuning::settled : Tuning::on_blank;
  return has_one_set_of_weights();
}

bool DryRuns::end_run() {
  for (int c = 0; c < plan_->filtered_components; ++c) weigher(c).fit_to_frame(plan_->target);
  return kWithPaper && tuning_ == Tuning::searching && continue_search();
}

void DryRuns::end_frame(const Pass& pass) {
  const bool saw_noise = weigher(0).saw_noise();
  if (plan_->weights == Weights::previous) {
    for (int c = 0; c < plan_->filtered_components; ++c) weigher(c).learn(plan_->target);
  }
  const bool copied = pass.purpose == Purpose::copy;
  weights_are_learned_ = !copied && (weights_are_learned_ || saw_noise);
  if (tuning_ != Tuning::none && (copied || (tuning_ == Tuning::on_blank && saw_noise)))
    tuning_ = Tuning::outdated;
}

}  // namespace sureband::detail
