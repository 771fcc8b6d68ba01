#include "src/stream/noise_control.h"

#include <algorithm>
#include <cmath>

#include "src/noise/tracking.h"

namespace sureband::detail {
namespace {

bool has_noise(const SensorModel& model) {
  return model.shot >= kLeastSigma || model.read >= kLeastSigma * kLeastSigma;
}

}  // namespace

NoiseControl::NoiseControl(const Plan& plan, const Noise& noise, Arena& arena)
    : plan_(&plan), noise_(noise) {
  for (int g = 0; g < plan.geometry.group_count; ++g) {
    meters_[g] = NoiseMeter(plan.geometry, plan.groups[g].group, plan.groups[g].filtered, arena);
  }
}

void NoiseControl::set(const Noise& noise) {
  if (noise.kind != noise_.kind || noise.black_level != noise_.black_level) forget();
  noise_ = noise;
}

void NoiseControl::forget() { history_ = Estimate(); }

bool NoiseControl::is_sensor() const {
  return noise_.kind >= NoiseKind::sensor_estimated ||
         (noise_.kind == NoiseKind::estimated && plan_->geometry.family == Family::bayer);
}

bool NoiseControl::is_absent() const {
  return !is_estimated() && noise_.sigma < kLeastSigma && !has_noise({noise_.shot, noise_.read});
}

NoiseControl::Estimate NoiseControl::given() const {
  Estimate estimate;
  const float max_code = plan_->geometry.max_code;
  estimate.model = {noise_.shot, noise_.read, noise_.black_level,
                    max_code > 0 ? (max_code - noise_.black_level) / 2 : 0.5F};
  for (NoiseProfile& profile : estimate.profiles)
    profile.sigma = is_sensor() ? estimate.model.typical_sigma() : noise_.sigma;
  return estimate;
}

NoiseControl::Estimate NoiseControl::measured() const {
  Estimate estimate;
  if (is_sensor()) {
    estimate.model = meters_[0].sensor();
    for (NoiseProfile& profile : estimate.profiles) profile.sigma = estimate.model.typical_sigma();
    return estimate;
  }
  for (int g = 0; g < plan_->geometry.group_count; ++g) {
    const GroupPlan& group = plan_->groups[g];
    for (int c = 0; c < group.filtered; ++c)
      estimate.profiles[group.first_component + c] =
          meters_[g].additive(c, g + c == 0 ? nullptr : estimate.profiles);
  }
  return estimate;
}

void NoiseControl::begin_metering(bool rough) {
  for (int g = 0; g < plan_->geometry.group_count; ++g)
    meters_[g].begin(is_sensor(), noise_.black_level, rough);
}

void NoiseControl::adopt_measurement() {
  const Estimate latest = measured();
  history_.model = follow(history_.model, latest.model);
  for (int c = 0; c < plan_->filtered_components; ++c) {
    history_.profiles[c] = is_sensor() ? NoiseProfile{history_.model.typical_sigma()}
                                       : follow(history_.profiles[c], latest.profiles[c]);
  }
}

void NoiseControl::begin_pass(bool surveyed, bool copying) {
  if (is_estimated()) {
    current_ = history_;
    metering_ = !surveyed && !copying;
    live_ = metering_ && history_.profiles[0].sigma == 0;
  } else {
    current_ = given();
    metering_ = noise_.kind == NoiseKind::given && !plan_->is_paper && !copying;
    live_ = metering_;
  }
  // A given sigma is only watched for gross errors.
  if (metering_) begin_metering(!is_estimated());
  blocks_at_refresh_ = 0;
  stabilised_ = is_sensor() && has_noise(current_.model);
  if (stabilised_) stabiliser_ = Stabiliser(current_.model);
}

bool NoiseControl::refresh() {
  // An estimate settles as blocks add up, so it is redone ever more rarely.
  const int blocks = meters_[0].blocks_seen();
  if (!live_ || 4 * blocks <= 5 * blocks_at_refresh_) return false;
  blocks_at_refresh_ = blocks;
  current_ = measured();
  if (!is_estimated()) {
    for (NoiseProfile& profile : current_.profiles)
      profile = guard_given(noise_.sigma, profile, blocks);
  }
  return true;
}

void NoiseControl::end_frame() {
  if (metering_ && is_estimated()) adopt_measurement();
}

NoiseProfile NoiseControl::working_profile(int component) const {
  if (stabilised_) return {1};
  const NoiseProfile& profile = current_.profiles[component];
  if (profile.sigma < kLeastSigma) return {};
  return plan_->is_paper ? NoiseProfile{profile.sigma} : profile;
}

float NoiseControl::working_unit() const {
  return stabilised_ ? std::max(current_.model.typical_sigma(), stabiliser_.root) : 1;
}

float NoiseControl::sample_sigma(int component, float value) const {
  if (stabilised_) return current_.model.sigma_at(std::max(value - current_.model.black, 0.0F));
  if (plan_->geometry.family == Family::yuv) return current_.profiles[component].sigma;
  float variance = 0;
  for (int c = 0; c < plan_->filtered_components; ++c)
    variance += current_.profiles[c].sigma * current_.profiles[c].sigma;
  return std::sqrt(variance / static_cast<float>(plan_->filtered_components));
}

void NoiseControl::describe(const Estimate& estimate, Report& report) const {
  report.component_count = static_cast<uint32_t>(plan_->filtered_components);
  report.shot = estimate.model.shot;
  report.read = estimate.model.read;
  for (int c = 0; c < plan_->filtered_components; ++c) {
    report.components[c].sigma = estimate.profiles[c].sigma;
    report.components[c].correlation = estimate.profiles[c].correlation;
  }
}

void NoiseControl::describe_measurement(Report& report) const { describe(measured(), report); }

void NoiseControl::describe(Report& report) const {
  describe(current_, report);
  if (noise_.kind != NoiseKind::given) return;
  for (int c = 0; c < plan_->filtered_components; ++c) report.components[c].sigma = noise_.sigma;
}

}  // namespace sureband::detail
