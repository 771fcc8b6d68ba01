#include "src/stream/noise_control.h"

#include <algorithm>
#include <cmath>

#include "src/base/features.h"
#include "src/noise/tracking.h"
#include "src/stream/validate.h"

namespace sureband::detail {
namespace {

// The sample units in one unit of stabilised rows.
float unit_of(const SensorModel& sensor) {
  return std::max(sensor.typical_sigma(), Stabiliser::root_of(sensor));
}

}  // namespace

NoiseControl::NoiseControl(const Plan& plan, const Noise& noise, Arena& arena)
    : plan_(&plan),
      stated_(noise),
      current_(arena.make<NoiseModel>()),
      latest_(kWithMeter ? arena.make<NoiseModel>() : nullptr),
      tracked_(kWithMeter ? arena.make<NoiseModel>() : nullptr) {
  if (kWithMeter) meter_ = NoiseMeter(plan.geometry, plan.target, plan.site_rows, arena);
  if (!kWithMotion || !plan.temporal || plan.is_live) return;
  differences_ = arena.take<DifferenceMeter>(plan.filtered_components);
  for (int c = 0; differences_ != nullptr && c < plan.filtered_components; ++c)
    Arena::build(differences_, c);
}

void NoiseControl::set(const Noise& noise) {
  if (noise.kind != stated_.kind() || noise.black_level != stated_.black_level()) forget();
  stated_ = StatedNoise(noise);
}

void NoiseControl::forget() {
  for (int c = 0; differences_ != nullptr && c < plan_->filtered_components; ++c)
    differences_[c].forget();
  if (kWithMeter) *tracked_ = NoiseModel();
}

bool NoiseControl::is_sensor() const {
  return is_sensor_kind(stated_.kind()) ||
         (stated_.kind() == NoiseKind::estimated && plan_->geometry.family == Family::bayer);
}

bool NoiseControl::follows_meter() const {
  return plan_->is_live || plan_->recipe->follows_measured_noise;
}

// A given sigma leaves the meter the spectrum's shape to find, which `live` has no time for.
bool NoiseControl::uses_meter() const {
  return kWithMeter &&
         (stated_.is_estimated() || (stated_.kind() == NoiseKind::given && !is_absent() &&
                                     !plan_->is_live && follows_meter()));
}

void NoiseControl::begin_metering(bool in_full) {
  constexpr int kRowsForShape = 6;
  meter_.begin(in_full ? plan_->site_rows : kRowsForShape);
  sites_at_fit_ = 0;
  has_news_ = false;
}

void NoiseControl::meter_frame(const Source& source, Cleaner* cleaner) {
  const int height = plan_->geometry.height;
  const auto take = [&](const Source& rows, int first, int count) {
    for (int y = first; y < first + count; ++y) meter_.take_row(rows, y);
  };
  if (!kWithDefects || cleaner == nullptr) {
    take(source, 0, height);
  } else {
    cleaner->begin_frame();
    for (Cleaner::Batch rows; (rows = cleaner->next(source, height, height)).count > 0;)
      take(rows.source, rows.first, rows.count);
  }
  fit();
}

void NoiseControl::fit() {
  std::optional<float> black;
  if (is_sensor()) black = stated_.black_level();
  meter_.fit(black, *latest_);
}

void NoiseControl::survey(const Source& source, Cleaner* cleaner) {
  if (!kWithMeter || !uses_meter()) return;
  begin_metering(stated_.is_estimated());
  meter_frame(source, cleaner);
  follow(*latest_, *tracked_);
}

void NoiseControl::estimate(const Source& source, Cleaner* cleaner, Report& report) {
  if (!kWithMeter) return;
  begin_metering(true);
  meter_frame(source, cleaner);
  describe(*latest_, report);
}

void NoiseControl::adopt(const NoiseModel& measured) {
  if (stated_.is_estimated()) {
    *current_ = measured;
    return;
  }
  stated_.write_model(plan_->geometry, *current_);
  for (int c = 0; c < plan_->filtered_components; ++c)
    current_->profiles[c] = shape_given(current_->profiles[c].sigma, measured.profiles[c]);
}

void NoiseControl::heed_differences() {
  NoiseModel& model = *current_;
  const int count = plan_->filtered_components;
  // Stabilised noise is white, with one level for all of the components.
  const float unit = is_sensor() && model.sensor.has_noise() ? unit_of(model.sensor) : 0;
  float least_ratio = INFINITY;
  for (int c = 0; c < count; ++c) {
    const NoiseProfile single = unit > 0 ? NoiseProfile{unit} : model.profiles[c];
    const auto verdict = differences_[c].judge(single, model.doubt[c], !is_estimated());
    model.changing[c] = verdict.changing;
    model.doubt[c] *= 1 - verdict.trust;
    if (unit > 0) {
      least_ratio = std::min(least_ratio, verdict.profile.sigma / unit);
    } else {
      model.profiles[c] = verdict.profile;
    }
  }
  if (unit == 0) return;
  model.sensor.shot *= least_ratio * least_ratio;
  model.sensor.read *= least_ratio * least_ratio;
  for (int c = 0; c < count; ++c) model.profiles[c].sigma *= least_ratio;
}

void NoiseControl::begin_pass(Purpose purpose, bool surveyed) {
  watch_ = Watch::nothing;
  has_news_ = false;
  if (kWithMeter && uses_meter()) {
    adopt(*tracked_);
    if (purpose != Purpose::copy && !surveyed) {
      watch_ = tracked_->profiles[0].sigma > 0 ? Watch::for_later_frames : Watch::for_this_frame;
      begin_metering(stated_.is_estimated());
    }
  } else {
    stated_.write_model(plan_->geometry, *current_);
  }
  if (kWithMotion && differences_ != nullptr) heed_differences();
  stabiliser_.reset();
  if (is_sensor() && current_->sensor.has_noise()) stabiliser_.emplace(current_->sensor);
}

void NoiseControl::watch_rows(const Source& source, RowRange rows) {
  if (!kWithMeter || watch_ == Watch::nothing) return;
  for (int y = rows.first; y < rows.first + rows.count; ++y) {
    if (!meter_.take_row(source, y) || watch_ != Watch::for_this_frame) continue;
    // An estimate settles as sites add up, so it is redone ever more rarely.
    const SiteList sites = meter_.sites(0);
    if (3 * sites.count <= 4 * sites_at_fit_) continue;
    sites_at_fit_ = sites.is_whole ? sites.count : 0;
    fit();
    has_news_ = true;
  }
}

bool NoiseControl::revise() {
  if (!kWithMeter || !has_news_) return false;
  has_news_ = false;
  adopt(*latest_);
  return true;
}

void NoiseControl::end_frame() {
  if (!kWithMeter || watch_ == Watch::nothing) return;
  fit();
  follow(*latest_, *tracked_);
}

std::optional<NoiseProfile> NoiseControl::working_profile(int component) const {
  NoiseProfile profile = stabiliser_ ? NoiseProfile{1} : current_->profiles[component];
  if (profile.sigma < kLeastSigma) return std::nullopt;
  if (!follows_meter()) return NoiseProfile{profile.sigma};
  return profile;
}

float NoiseControl::working_unit() const { return stabiliser_ ? unit_of(current_->sensor) : 1; }

float NoiseControl::sample_sigma(int component, float value) const {
  const SensorModel& sensor = current_->sensor;
  if (stabiliser_) return sensor.sigma_at(std::max(value - sensor.black, 0.0F));
  // Chroma's own value says nothing of the brightness.
  if (plan_->geometry.family == Family::yuv && component > 0)
    return current_->profiles[component].sigma;
  // In an orthonormal basis, a channel has the components' mean variance.
  const int mixed = plan_->groups[0].filtered;
  float variance = 0;
  for (int c = 0; c < mixed; ++c)
    variance += current_->profiles[c].sigma * current_->profiles[c].sigma;
  const float luma = value * std::sqrt(static_cast<float>(mixed));
  return std::sqrt(variance / static_cast<float>(mixed) * current_->unevenness.curve_at(luma));
}

void NoiseControl::describe(const NoiseModel& model, Report& report) const {
  report.component_count = static_cast<uint32_t>(plan_->filtered_components);
  report.shot = model.sensor.shot;
  report.read = model.sensor.read;
  for (int c = 0; c < plan_->filtered_components; ++c) {
    report.components[c].sigma = model.profiles[c].sigma;
    report.components[c].correlation = model.profiles[c].correlation;
  }
}

}  // namespace sureband::detail
