#include "src/stream/float_path.h"

#include <algorithm>

namespace sureband::detail {

FloatPath::FloatPath(const Plan& plan, const FrameNoise* noise, Memory& memory)
    : plan_(&plan),
      noise_(noise),
      intake_(plan, noise, memory),
      filtering_(plan, noise, intake_, memory),
      output_(plan, noise, intake_, filtering_, memory),
      learning_(plan, filtering_) {}

void FloatPath::begin_pass(const Pass& pass) {
  pass_ = pass;
  filtering_.begin_pass(pass);
  follow_noise();
}

BilateralWidths FloatPath::paper_widths(int component) const {
  const PaperSettings& paper = plan_->paper;
  const Trial trial = learning_.trial(component);
  const float sigma = noise_->sigma(component) / noise_->working_unit() *
                      std::max(pass_.strength_of(component), 1.0F);
  return {paper.sigma_s > 0 ? paper.sigma_s : trial.sigma_s,
          paper.sigma_r > 0 ? paper.sigma_r / noise_->working_unit() : trial.range * sigma};
}

void FloatPath::follow_noise() {
  intake_.follow_noise();
  filtering_.follow_noise();
  const bool is_white = !plan_->recipe->follows_measured_noise;
  for (int c = 0; c < plan_->filtered_components; ++c) {
    const std::optional<NoiseProfile> noise = noise_->working_profile(c);
    const float strength = pass_.strength_of(c);
    if (noise && strength > 0 && pass_.purpose != Purpose::copy) {
      filtering_.component(c).configure(is_white ? NoiseProfile{noise->sigma} : *noise, strength,
                                        paper_widths(c));
    } else {
      filtering_.component(c).bypass();
    }
  }
}

void FloatPath::end_frame(Report& report) {
  const Recipe& recipe = *plan_->recipe;
  const bool weighs_input = plan_->weigher.constraint == Constraint::guarded;
  const float unit = noise_->working_unit();
  for (int c = 0; c < plan_->filtered_components; ++c) {
    const FrameOutcome outcome = filtering_.component(c).weigher().outcome();
    ComponentReport& component = report.components[c];
    component.sure_mse = outcome.sure_mse * unit * unit;
    report.applied_sigma[c] = outcome.sigma * unit;
    component.weight_count = static_cast<uint32_t>(recipe.count + (weighs_input ? 1 : 0));
    float rest = 1;
    for (int k = 0; k < recipe.count; ++k) rest -= component.weights[k] = outcome.weights[k];
    if (weighs_input) component.weights[recipe.count] = std::max(rest, 0.0F);
    if (recipe.takes_paper_settings) {
      component.sigma_s = paper_widths(c).sigma_s;
      component.sigma_r = paper_widths(c).sigma_r * unit;
    }
  }
  for (int k = 0; k < recipe.count; ++k) report.candidates[k] = recipe.candidates[k].name;
  if (weighs_input) report.candidates[recipe.count] = "input";
  report.engine = filtering_.main_engine();
  filtering_.end_frame(pass_);
  learning_.end_frame(pass_);
}

}  // namespace sureband::detail
