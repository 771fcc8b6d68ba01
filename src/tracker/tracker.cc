#include "src/tracker/tracker.h"

#include <algorithm>
#include <cmath>

#include "src/pixel/fingerprint.h"
#include "src/pixel/group_rows.h"
#include "src/pixel/layouts.h"
#include "src/tracker/bounds.h"

namespace sureband::detail {
namespace {

bool is_within(float a, float b, float ratio) { return a <= ratio * b && b <= ratio * a; }

float variance_of(const NoiseProfile& profile) { return profile.sigma * profile.sigma; }

// Probes on things that move their own ways would mislead the fusion's search. So the camera's
// shift counts if many have locked, or else if the few that have agree.
Point known_shift(const Probes& probes) {
  const Point shift = probes.camera_shift();
  int votes = 0;
  for (int i = 0; i < probes.count(); ++i) {
    if (probes[i].was_compared && probes[i].locks > 0) votes += probes[i].shift == shift ? 1 : -1;
  }
  return votes > 1 || 3 * probes.locked_share() >= 1 ? shift : Point();
}

// Calls take(rows, y) for each row of a frame, once its defects are removed.
template <typename Take>
void read_frame(const Source& source, int height, Cleaner* cleaner, const Take& take) {
  if (!kWithDefects || cleaner == nullptr) {
    for (int y = 0; y < height; ++y) take(source, y);
    return;
  }
  cleaner->begin_frame();
  for (Cleaner::Batch rows; (rows = cleaner->next(source, height, height)).count > 0;) {
    for (int y = rows.first; y < rows.first + rows.count; ++y) take(rows.source, y);
  }
}

}  // namespace

NoiseTracker::NoiseTracker(const Geometry& geometry, Target target, const TrackerSettings& settings,
                           const Noise& noise, FrameNoise* frame_noise, Arena& arena)
    : geometry_(&geometry),
      settings_(settings),
      components_(filtered_components(geometry)),
      stated_(noise),
      frame_noise_(frame_noise) {
  if (!kWithMeter) return;
  meter_ = NoiseMeter(geometry, target, settings.site_rows, arena);
  meter_reading_ = arena.take<NoiseModel>(1);
  memory_ = arena.take<Memory>(1);
  if (settings.probe_rows == 0) return;
  rows_ = arena.make<RecentRows>(geometry, target, arena);
  probes_ = Probes(geometry, rows_, settings.probe_rows, arena);
  fall_watch_ = arena.take<FallWatch>(1);
  probe_reading_ = arena.take<FreshNoise>(1);
  level_map_ = arena.take<LevelMap>(1);
}

void NoiseTracker::set(const Noise& noise) {
  if (noise.kind != stated_.kind() || noise.black_level != stated_.black_level()) forget();
  stated_ = StatedNoise(noise);
}

void NoiseTracker::forget() {
  last_ = {};
  if (!kWithMeter) return;
  new (memory_) Memory();  // In place, to spare the stack a copy.
  probes_.forget();
  if (has_probes()) new (fall_watch_) FallWatch();
}

std::optional<float> NoiseTracker::sensor_black() const {
  const NoiseKind kind = stated_.kind();
  if (kind == NoiseKind::given ||
      (kind == NoiseKind::estimated && geometry_->family != Family::bayer))
    return std::nullopt;
  return stated_.black_level();
}

int NoiseTracker::meter_interval() const {
  if (!kWithMeter || is_absent() || stated_.kind() == NoiseKind::sensor_given) return 0;
  return stated_.is_estimated() ? settings_.meter_interval : settings_.shape_interval;
}

void NoiseTracker::begin_metering(bool in_full) {
  constexpr int kRowsForShape = 6;
  meter_.begin(in_full ? settings_.site_rows : kRowsForShape);
}

void NoiseTracker::meter_frame(const Source& source, Cleaner* cleaner, bool in_full) {
  begin_metering(in_full);
  read_frame(source, geometry_->height, cleaner,
             [&](const Source& rows, int y) { meter_.take_row(rows, y); });
}

void NoiseTracker::look_ahead(const Source& source, Cleaner* cleaner) {
  if (settings_.probe_rows > 0) {
    const uint64_t frame = fingerprint(*geometry_, source);
    if (frame == last_.seen) return;
    last_.seen = frame;
  }
  if (!kWithMeter || is_absent()) return;
  --memory_->meter_rest;
  if (has_probes()) {
    probes_.begin_frame(memory_->metered.few_photons > 0);
    read_frame(source, geometry_->height, cleaner, [&](const Source& rows, int y) {
      if (rows_->take_row(rows, y, cleaner == nullptr)) probes_.follow_rows();
    });
    take_probe_readings();
  }
  if (!is_meter_due()) return;
  meter_frame(source, cleaner, stated_.is_estimated());
  take_meter_reading();
}

void NoiseTracker::estimate(const Source& source, Cleaner* cleaner, Report& report) {
  if (!kWithMeter) return;
  meter_frame(source, cleaner, true);
  meter_.fit(sensor_black(), *meter_reading_);
  describe(*meter_reading_, report);
}

void NoiseTracker::take_meter_reading() {
  meter_.fit(sensor_black(), *meter_reading_);
  const int* const frames = memory_->steadiness.frames;
  const int steady = *std::min_element(frames, frames + components_);
  follow(*meter_reading_, memory_->metered, steady / std::max(meter_interval(), 1));
  // Without probes nothing else would show a change, so the meter then reads every frame.
  memory_->meter_rest = has_probes() ? meter_interval() : 0;
}

void NoiseTracker::take_probe_readings() {
  if (probes_.is_repeat()) return;
  Memory& memory = *memory_;
  const bool has_line =
      sensor_black() && (memory.metered.sensor.has_noise() || !stated_.is_estimated());
  const FreshRequest request{has_line ? sensor_black() : std::nullopt, memory.metered.knee};
  fit_fresh_noise(probes_, *geometry_, request, *level_map_, *probe_reading_);
  if (!memory.steadiness.follow(*probe_reading_)) memory.meter_rest = 0;
  follow(*probe_reading_, memory.steadiness, memory.fresh);
  memory.trust.follow(*probe_reading_, memory.steadiness);
  memory.fresh.trust = memory.trust.value;
}

void NoiseTracker::write_model(const NoiseModel& metered) {
  FrameNoise& noise = *frame_noise_;
  std::fill_n(noise.temporal, SUREBAND_MAX_COMPONENTS, TemporalNoise());
  if (stated_.is_estimated()) {
    noise.model = metered;
  } else {
    const float few_photons = metered.few_photons;
    stated_.write_model(*geometry_, noise.model);
    if (stated_.kind() == NoiseKind::given) noise.model.few_photons = few_photons;
    for (int c = 0; c < components_ && meter_interval() > 0; ++c)
      noise.model.profiles[c] = shape_given(noise.model.profiles[c].sigma, metered.profiles[c]);
  }
  if (has_probes()) bound_by_frames(memory_->fresh, stated_, components_, noise);
}

// Noise that is white, and alike on all three axes, is independent between the channels.
void NoiseTracker::choose_rgb_luma() {
  NoiseModel& model = frame_noise_->model;
  bool is_independent = model.profiles[0].sigma > 0;
  for (int c = 0; c < components_; ++c) {
    is_independent &=
        model.profiles[c].correlation < kCameraCorrelation &&
        is_within(variance_of(model.profiles[c]), variance_of(model.profiles[0]), kPlainChange);
  }
  frame_noise_->rgb_luma = is_independent ? RgbLuma::mean : RgbLuma::weighted;
  if (stated_.has_shading()) return;
  // A curve was measured against the weighted luma.
  const float stretch =
      grey_gain(Family::rgb, frame_noise_->rgb_luma) / grey_gain(Family::rgb, RgbLuma::weighted);
  model.unevenness.axis.darkest *= stretch;
  model.unevenness.axis.scale /= stretch;
}

void NoiseTracker::begin_pass(bool was_seen_ahead) {
  FrameNoise& noise = *frame_noise_;
  if (!was_seen_ahead) last_.seen = 0;
  noise.is_estimated = stated_.is_estimated();
  noise.is_repeat = last_.seen != 0 && last_.seen == last_.filtered;
  write_model(kWithMeter ? memory_->metered : noise.model);
  if (kAllFormats && geometry_->family == Family::rgb) choose_rgb_luma();
  noise.transform.reset();
  if (sensor_black() && noise.model.sensor.has_noise()) noise.transform.emplace(noise.model.sensor);
  for (int c = 0; c < components_; ++c) {
    const float fall = noise.sigma(c) > 0 ? last_.sigmas[c] / noise.sigma(c) : 1;
    noise.temporal[c].history_scale = std::clamp(fall * fall, 1.0F, TemporalNoise::kWidestRatio);
  }

  noise.camera_shift = has_probes() && was_seen_ahead ? known_shift(probes_) : Point();
  watch_ = {};
  if (!kWithMeter || was_seen_ahead || is_absent()) return;
  watch_.is_on = true;
  --memory_->meter_rest;
  watch_.meters = is_meter_due();
  watch_.starts_afresh = watch_.meters && memory_->metered.profiles[0].sigma == 0;
  if (watch_.meters) begin_metering(stated_.is_estimated());
  if (!has_probes()) return;
  probes_.begin_frame(memory_->metered.few_photons > 0);
  fall_watch_->begin_frame();
}

void NoiseTracker::watch_row(const Source& source, int frame_row) {
  if (!kWithMeter || !watch_.is_on) return;
  if (has_probes() && rows_->take_row(source, frame_row, false)) {
    const bool has_news = probes_.follow_rows();
    if (stated_.is_estimated() && !watch_.starts_afresh) {
      fall_watch_->follow_rows(*rows_, frame_noise_->model, watch_.heeded_fall);
      if (has_news && probes_.is_cut()) fall_watch_->heed_cut();
    }
  }
  if (!watch_.meters || !meter_.take_row(source, frame_row) || !watch_.starts_afresh) return;
  // An estimate settles as sites add up, so it is redone ever more rarely.
  const SiteList sites = meter_.sites(0);
  if (3 * sites.count <= 4 * watch_.sites_at_reading) return;
  // Once a third of the frame has shown some noise, a leap is likelier to be of new texture than of
  // more noise. A rise can wait for the next frame.
  const float so_far = variance_of(frame_noise_->model.profiles[0]);
  const bool is_settled = stated_.is_estimated() && so_far > 0 &&
                          3 * watch_.sites_at_reading >= sites.grid.across() * sites.grid.down();
  watch_.sites_at_reading = sites.is_whole ? sites.count : 0;
  meter_.fit(sensor_black(), *meter_reading_);
  watch_.has_reading = !is_settled || variance_of(meter_reading_->profiles[0]) <= 2 * so_far;
}

// The field takes the fall, since rows that were stabilised for a sensor's line are in use.
void NoiseTracker::heed_fall() {
  FrameNoise& noise = *frame_noise_;
  const float further = fall_watch_->fall() / watch_.heeded_fall;
  watch_.heeded_fall = fall_watch_->fall();
  noise.model.unevenness.has_field = true;
  for (auto& row : noise.model.unevenness.field) {
    for (float& node : row) node *= further;
  }
  for (TemporalNoise& temporal : noise.temporal)
    temporal.history_scale =
        std::min(temporal.history_scale / further, TemporalNoise::kWidestRatio);
}

bool NoiseTracker::revise() {
  if (!kWithMeter || !watch_.is_on) return false;
  if (has_probes()) frame_noise_->camera_shift = known_shift(probes_);
  if (watch_.has_reading) {
    watch_.has_reading = false;
    write_model(*meter_reading_);
    return true;
  }
  if (!has_probes() || fall_watch_->fall() == watch_.heeded_fall) return false;
  heed_fall();
  return true;
}

void NoiseTracker::end_frame(bool keeps_history, Report& report) {
  describe(frame_noise_->model, report);
  last_.filtered = last_.seen;
  for (int c = 0; c < components_; ++c) {
    last_.sigmas[c] = frame_noise_->sigma(c) * std::sqrt(watch_.heeded_fall);
    report.components[c].sigma *= std::sqrt(watch_.heeded_fall);
  }
  if (kWithMeter && watch_.is_on) {
    if (has_probes()) take_probe_readings();
    if (watch_.meters) take_meter_reading();
    // The noise has changed while the meter rested, so the next frame goes by its own rows.
    if (!watch_.meters && is_meter_due()) memory_->metered = NoiseModel();
  }
  if (has_probes() && !is_absent()) {
    // A frozen video shows nothing new, so after a while it is taken as the one picture that it is.
    constexpr int kFrozen = 8;
    const bool is_repeat = frame_noise_->is_repeat || probes_.is_repeat();
    memory_->repeats = is_repeat ? std::min(memory_->repeats + 1, kFrozen) : 0;
    if (memory_->repeats == kFrozen) memory_->fresh.trust = memory_->trust.value = 0;
  }
  if (!keeps_history && settings_.probe_rows > 0) forget();
}

void NoiseTracker::describe(const NoiseModel& model, Report& report) const {
  report.component_count = static_cast<uint32_t>(components_);
  report.shot = model.sensor.shot;
  report.read = model.sensor.read;
  for (int c = 0; c < components_; ++c) {
    report.components[c].sigma = model.profiles[c].sigma;
    report.components[c].correlation = model.profiles[c].correlation;
  }
}

}  // namespace sureband::detail
