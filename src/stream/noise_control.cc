#include "src/stream/noise_control.h"

#include <algorithm>
#include <cmath>

#include "src/noise/mend.h"
#include "src/noise/tracking.h"
#include "src/pixel/rows.h"
#include "src/stream/group_rows.h"
#include "src/stream/validate.h"

namespace sureband::detail {
namespace {

constexpr int kPieceColumns = 128;

bool has_noise(const SensorModel& model) {
  return model.shot >= kLeastSigma || model.read >= kLeastSigma * kLeastSigma;
}

}  // namespace

NoiseControl::NoiseControl(const Plan& plan, const Noise& noise, Arena& arena)
    : plan_(&plan),
      noise_(noise),
      pieces_(arena.take<float>(plan.geometry.groups[plan.geometry.group_count - 1].components *
                                kPieceColumns)) {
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
  return is_sensor_kind(noise_.kind) ||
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

void NoiseControl::meter_rows(const Source& source, RowRange rows) {
  const Geometry& geometry = plan_->geometry;
  for (int g = 0; g < geometry.group_count; ++g) {
    const Group& group = geometry.groups[g];
    for (int frame_row = rows.first; frame_row < rows.first + rows.count; ++frame_row) {
      const int y = frame_row / group.scale_y;
      if (!brings_samples(geometry, group, frame_row) || !meters_[g].samples_row(y)) continue;
      for (int left = 0; left < group.width; left += kPieceColumns) {
        const int count = std::min(kPieceColumns, group.width - left);
        float* pieces[SUREBAND_MAX_COMPONENTS] = {};
        for (int c = 0; c < group.components; ++c) pieces[c] = pieces_ + c * kPieceColumns;
        // Half of a Bayer row's components are left unwritten, and so stay NaN.
        const bool halves = geometry.family == Family::bayer;
        if (halves) std::fill_n(pieces_, group.components * kPieceColumns, NAN);
        unpack_row(plan_->target, geometry, source, {g, frame_row, left, count}, pieces);
        for (int c = 0; c < plan_->groups[g].filtered; ++c) {
          if (geometry.max_code == 0) mend_dead_samples(plan_->target, pieces[c], count);
          if (!std::isnan(pieces[c][0])) meters_[g].sample(y, c, pieces[c], left, count);
        }
      }
      if (completes_row(geometry, group, frame_row) && meters_[g].ends_blocks(y))
        meters_[g].measure(plan_->target);
    }
  }
}

void NoiseControl::meter_frame(const Source& source, Cleaner* cleaner) {
  const int height = plan_->geometry.height;
  if (!kWithDefects || cleaner == nullptr) return meter_rows(source, {0, height});
  cleaner->begin_frame();
  for (Cleaner::Batch rows; (rows = cleaner->next(source, height, height)).count > 0;)
    meter_rows(rows.source, {rows.first, rows.count});
}

void NoiseControl::survey(const Source& source, Cleaner* cleaner) {
  if (!is_estimated()) return;
  begin_metering(false);
  meter_frame(source, cleaner);
  adopt_measurement();
}

void NoiseControl::estimate(const Source& source, Cleaner* cleaner, Report& report) {
  begin_metering(false);
  meter_frame(source, cleaner);
  describe(measured(), report);
}

void NoiseControl::begin_pass(Purpose purpose, bool surveyed) {
  watch_ = Watch::nothing;
  current_ = is_estimated() ? history_ : given();
  if (purpose != Purpose::copy && is_estimated() && !surveyed) {
    watch_ = history_.profiles[0].sigma > 0 ? Watch::for_later_frames : Watch::for_this_frame;
  } else if (purpose != Purpose::copy && noise_.kind == NoiseKind::given && !plan_->is_live &&
             plan_->recipe->follows_measured_noise) {
    watch_ = Watch::for_this_frame;
  }
  // A given sigma is only watched for gross errors.
  if (watch_ != Watch::nothing) begin_metering(!is_estimated());
  blocks_at_refresh_ = 0;
  stabiliser_.reset();
  if (is_sensor() && has_noise(current_.model)) stabiliser_.emplace(current_.model);
}

void NoiseControl::watch_rows(const Source& source, RowRange rows) {
  if (watch_ != Watch::nothing) meter_rows(source, rows);
}

bool NoiseControl::revise() {
  // An estimate settles as blocks add up, so it is redone ever more rarely.
  const int blocks = meters_[0].blocks_seen();
  if (watch_ != Watch::for_this_frame || 4 * blocks <= 5 * blocks_at_refresh_) return false;
  blocks_at_refresh_ = blocks;
  current_ = measured();
  if (!is_estimated()) {
    for (NoiseProfile& profile : current_.profiles) {
      profile = guard_given(noise_.sigma, profile, blocks);
      if (profile.correlation == 0) profile.sigma = noise_.sigma;
    }
  }
  return true;
}

void NoiseControl::end_frame() {
  if (watch_ != Watch::nothing && is_estimated()) adopt_measurement();
}

std::optional<NoiseProfile> NoiseControl::working_profile(int component) const {
  if (stabiliser_) return NoiseProfile{1};
  const NoiseProfile& profile = current_.profiles[component];
  if (profile.sigma < kLeastSigma) return std::nullopt;
  return plan_->is_live || plan_->recipe->follows_measured_noise ? profile
                                                                 : NoiseProfile{profile.sigma};
}

float NoiseControl::working_unit() const {
  return stabiliser_ ? std::max(current_.model.typical_sigma(), stabiliser_->root) : 1;
}

float NoiseControl::sample_sigma(int component, float value) const {
  if (stabiliser_) return current_.model.sigma_at(std::max(value - current_.model.black, 0.0F));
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

void NoiseControl::describe(Report& report) const {
  describe(current_, report);
  if (noise_.kind != NoiseKind::given) return;
  for (int c = 0; c < plan_->filtered_components; ++c) report.components[c].sigma = noise_.sigma;
}

}  // namespace sureband::detail
