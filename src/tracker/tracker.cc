#include "src/tracker/tracker.h"

#include <algorithm>
#include <cmath>

#include "src/base/features.h"
#include "src/pixel/fingerprint.h"
#include "src/pixel/group_rows.h"
#include "src/pixel/layouts.h"
#include "src/tracker/smoothing.h"

namespace sureband::detail {
namespace {

// The probes' reading stays in use when the camera moves or a crowd hides the scene. Each frame
// that confirmed it extends its life by kBeliefPerFrame frames, up to kMostBelief.
constexpr int kBeliefPerFrame = 4;
constexpr int kMostBelief = 256;
// The widest ratio of two variances that the fusion is given, which keeps its arithmetic in range.
constexpr float kWidestRatio = 100;

bool is_within(float a, float b, float ratio) { return a <= ratio * b && b <= ratio * a; }

float variance_of(const NoiseProfile& profile) { return profile.sigma * profile.sigma; }

// Half the variance of the difference between neighbouring samples, which the probes call detail.
float detail_of(const NoiseProfile& profile) {
  return variance_of(profile) * (1 - profile.correlation);
}

// The share of a single frame's noise that is a fixed pattern. It is the excess over the fresh
// noise, which must show both in the variance and in the fine detail. It cannot exceed `lasting`,
// the detail that even the plainest probes keep from frame to frame.
float fixed_share(const NoiseProfile& single, const NoiseProfile& fresh, float lasting) {
  if (single.sigma < kLeastSigma) return 0;
  const float explained =
      std::max(variance_of(fresh) / variance_of(single), detail_of(fresh) / detail_of(single));
  // The meter reads white noise closely, but coloured noise may be half as much again too high.
  const float error = kReadingScatter +
                      (kPlainChange - kReadingScatter) * std::clamp(single.correlation, 0.0F, 1.0F);
  return std::clamp(1 - error * explained, 0.0F, lasting / detail_of(single));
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
      frame_noise_(frame_noise),
      reading_(kWithMeter ? arena.make<NoiseModel>() : nullptr),
      metered_(kWithMeter ? arena.make<NoiseModel>() : nullptr),
      fresh_(kWithMeter && settings.probe_rows > 0 ? arena.make<NoiseModel>() : nullptr) {
  if (!kWithMeter) return;
  meter_ = NoiseMeter(geometry, target, settings.site_rows, arena);
  if (settings.probe_rows > 0) probes_ = Probes(geometry, target, settings.probe_rows, arena);
}

void NoiseTracker::set(const Noise& noise) {
  if (noise.kind != stated_.kind() || noise.black_level != stated_.black_level()) forget();
  stated_ = StatedNoise(noise);
}

void NoiseTracker::forget() {
  if (kWithMeter) *metered_ = NoiseModel();
  forget_frames();
}

void NoiseTracker::forget_frames() {
  probes_.forget();
  belief_ = 0;
  was_moving_ = false;
  std::fill_n(aligned_sigmas_, SUREBAND_MAX_COMPONENTS, 0.0F);
  meter_rest_ = 0;
  seen_frame_ = filtered_frame_ = 0;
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
    if (frame == seen_frame_) return;
    seen_frame_ = frame;
  }
  if (!kWithMeter || is_absent()) return;
  --meter_rest_;
  if (probes_.count() > 0) {
    read_frame(source, geometry_->height, cleaner,
               [&](const Source& rows, int y) { probes_.take_row(rows, y); });
    take_probe_readings();
  }
  if (!is_meter_due()) return;
  meter_frame(source, cleaner, stated_.is_estimated());
  take_meter_reading();
}

void NoiseTracker::estimate(const Source& source, Cleaner* cleaner, Report& report) {
  if (!kWithMeter) return;
  meter_frame(source, cleaner, true);
  meter_.fit(sensor_black(), *reading_);
  describe(*reading_, report);
}

void NoiseTracker::take_meter_reading() {
  meter_.fit(sensor_black(), *reading_);
  // The meter's readings of coloured noise swing as the picture moves, and detail_floor() hardly
  // does.
  bool is_steady = probes_.count() > 0 && meter_interval() == 1;
  for (int c = 0; c < components_ && is_steady; ++c)
    is_steady = is_within(probes_.detail_floor(c), floor_when_metered_[c], kPlainChange);
  steady_readings_ = is_steady ? std::min(steady_readings_ + 1, kMostBelief) : 0;
  follow(*reading_, *metered_, steady_readings_);
  // Without probes nothing else would show a change, so the meter then reads every frame.
  meter_rest_ = probes_.count() > 0 ? meter_interval() : 0;
  for (int c = 0; c < components_ && probes_.count() > 0 && !is_steady; ++c)
    floor_when_metered_[c] = probes_.detail_floor(c);
}

void NoiseTracker::take_probe_readings() {
  FreshTraits traits;
  const bool has_fit = fit_fresh_noise(probes_, *geometry_, sensor_black(), *reading_, traits);
  bool is_as_before = believes_frames() && has_fit;
  bool floor_has_jumped = false;
  bool floor_has_moved = false;
  float floors[SUREBAND_MAX_COMPONENTS] = {};
  for (int c = 0; c < components_; ++c) {
    floors[c] = probes_.detail_floor(c);
    floor_has_jumped |= !is_within(floors[c], floor_when_believed_[c], kPlainChange);
    // With a stated level the meter gives only a shape, which a small move does not change.
    floor_has_moved |= !is_within(floors[c], floor_when_metered_[c],
                                  stated_.is_estimated() ? kReadingScatter : kPlainChange);
    is_as_before &= is_within(variance_of(reading_->profiles[c]), variance_of(fresh_->profiles[c]),
                              kPlainChange);
  }
  // With a moving camera the probes give only an upper bound, which is of use only if it is below
  // the single frame's reading by more than the scatter of both.
  const float single = stated_.is_estimated() ? metered_->profiles[0].sigma : stated_.sigma(0);
  // One frame may look still by chance, so the one before it must have too.
  const bool is_still = traits.is_camera_still && !was_moving_;
  if (has_fit) was_moving_ = !traits.is_camera_still;
  const bool is_believed = has_fit && (is_still || kReadingScatter * kReadingScatter *
                                                           variance_of(reading_->profiles[0]) <
                                                       single * single);

  // A sudden rise that the floor does not share is more often the start of a motion, which the
  // probes need a second frame to recognise.
  const bool is_sudden = believes_frames() && !is_as_before && was_as_before_;
  was_as_before_ = is_as_before;
  has_restarted_ = floor_has_jumped && !is_as_before;
  if (has_restarted_) {
    // This difference is between two kinds of noise, and describes neither.
    belief_ = 0;
    std::fill_n(aligned_sigmas_, components_, 0.0F);
  } else if (is_believed && !is_sudden) {
    if (!believes_frames()) {
      *fresh_ = *reading_;
      traits_ = traits;
    }
    follow(*reading_, *fresh_);
    follow(traits, traits_);
    belief_ = std::min(belief_ + kBeliefPerFrame, kMostBelief);
  } else if (belief_ > 0) {
    --belief_;
  }
  // While the camera moves, the last believed reading holds until detail_floor() jumps away from
  // this.
  if (is_believed || !believes_frames()) std::copy_n(floors, components_, floor_when_believed_);
  if (floor_has_moved && !believes_frames()) meter_rest_ = 0;
}

// Water and flames match no better for being aligned, so the reading counts only where aligning has
// plainly lowered the difference that the probes see.
void NoiseTracker::take_aligned_reading(const AlignedNoise& aligned) {
  const auto variance = [&](int c) {
    return aligned.ratios[c] * variance_of(frame_noise_->model.profiles[c]);
  };
  const bool is_valid =
      variance(0) > 0 && kPlainChange * variance(0) < probes_.change_floor(0) && !has_restarted_;
  for (int c = 0; c < components_; ++c) {
    if (is_valid) {
      follow(std::sqrt(variance(c)), aligned_sigmas_[c]);
    } else {
      aligned_sigmas_[c] *= 1 - 1.0F / kMostBelief;
    }
  }
}

void NoiseTracker::write_single_frame_model(const NoiseModel& measured) {
  NoiseModel& model = frame_noise_->model;
  if (stated_.is_estimated()) {
    model = measured;
    for (int c = 0; c < components_ && !believes_frames() && !sensor_black(); ++c)
      model.profiles[c].sigma = std::max(model.profiles[c].sigma, least_sigmas_[c]);
    return;
  }
  const float few_photons = measured.few_photons;
  stated_.write_model(*geometry_, model);
  model.few_photons = few_photons;
  for (int c = 0; c < components_ && meter_interval() > 0; ++c)
    model.profiles[c] = shape_given(model.profiles[c].sigma, measured.profiles[c]);
}

// Replaces the single frame's model with the fresh noise plus a fixed pattern.
void NoiseTracker::write_frames_model() {
  NoiseModel& model = frame_noise_->model;
  const bool is_sensor = sensor_black().has_value();
  const bool is_estimated = stated_.is_estimated();
  for (int c = 0; c < components_; ++c) {
    const NoiseProfile& fresh = fresh_->profiles[c];
    if (fresh.sigma < kLeastSigma) continue;
    const NoiseProfile single =
        is_sensor ? NoiseProfile{model.sensor.sigma_at(fresh_->sensor.typical_level)}
                  : model.profiles[c];
    float fixed = fixed_share(single, fresh, traits_.lasting[c]) * variance_of(single);
    // A sensor's pattern is there in the dark too. What grows with the light is the picture's.
    if (is_sensor) fixed = std::clamp(model.sensor.read - fresh_->sensor.read, 0.0F, fixed);
    const float total = is_estimated ? variance_of(fresh) + fixed : variance_of(single);
    if (total == 0) continue;
    TemporalNoise& temporal = frame_noise_->temporal[c];
    temporal.fresh_share = std::max(1 - fixed / total, 1 / kWidestRatio);
    temporal.scatter = std::max(traits_.scatter[c] / kReadingScatter, 1.0F);
    temporal.flicker = c == 0 ? traits_.flicker : 0;
    if (is_sensor) continue;
    float spectrum[kSpectrumKnots];
    for (int knot = 0; knot < kSpectrumKnots; ++knot)
      spectrum[knot] = (total - fixed) * fresh.spectrum[knot] + fixed * single.spectrum[knot];
    model.profiles[c] = fixed > 0 ? NoiseProfile::from_spectrum(spectrum) : fresh;
    model.profiles[c].sigma = is_estimated ? std::sqrt(total) : single.sigma;
  }
  if (is_estimated || (!is_sensor && !stated_.has_shading())) model.unevenness = fresh_->unevenness;
  if (!is_sensor || !is_estimated) return;
  model.sensor = fresh_->sensor;
  model.sensor.shot /= frame_noise_->temporal[0].fresh_share;
  model.sensor.read /= frame_noise_->temporal[0].fresh_share;
  std::fill_n(model.profiles, components_, NoiseProfile{model.sensor.typical_sigma()});
}

// Even before the probes are believed, noise that is plainly missing from their differences cannot
// be fresh. The detail's floor is asked too, since both floors lie low where the noise is uneven.
void NoiseTracker::bound_fresh_shares() {
  for (int c = 0; c < components_; ++c) {
    const float change = kPlainChange * probes_.change_floor(c);
    const float total =
        std::min(variance_of(frame_noise_->model.profiles[c]), probes_.detail_floor(c));
    if (change > 0 && change < total)
      frame_noise_->temporal[c].fresh_share = std::max(change / total, 1 / kWidestRatio);
  }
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
  if (!was_seen_ahead) seen_frame_ = 0;
  noise.is_estimated = stated_.is_estimated();
  noise.is_repeat = seen_frame_ != 0 && seen_frame_ == filtered_frame_;
  // A repeat is filtered for the same noise as the frame that it repeats.
  if (!noise.is_repeat) std::copy_n(aligned_sigmas_, components_, least_sigmas_);
  std::fill_n(noise.temporal, SUREBAND_MAX_COMPONENTS, TemporalNoise());
  write_single_frame_model(kWithMeter ? *metered_ : noise.model);
  if (kWithMeter && believes_frames()) write_frames_model();
  if (kWithMeter && !believes_frames() && stated_.is_estimated()) bound_fresh_shares();
  if (kAllFormats && geometry_->family == Family::rgb) choose_rgb_luma();
  noise.transform.reset();
  if (sensor_black() && noise.model.sensor.has_noise()) noise.transform.emplace(noise.model.sensor);
  for (int c = 0; c < components_; ++c) {
    const float fall = noise.sigma(c) > 0 ? last_sigmas_[c] / noise.sigma(c) : 1;
    noise.temporal[c].history_scale = std::clamp(fall * fall, 1.0F, kWidestRatio);
  }

  is_watching_ = kWithMeter && !was_seen_ahead && !is_absent();
  if (is_watching_) --meter_rest_;
  is_metering_ = is_watching_ && is_meter_due();
  if (kWithMeter && is_metering_) begin_metering(stated_.is_estimated());
  has_revision_ = false;
  sites_at_revision_ = 0;
}

void NoiseTracker::watch_row(const Source& source, int frame_row) {
  if (!kWithMeter || !is_watching_) return;
  probes_.take_row(source, frame_row);
  if (!is_metering_ || !meter_.take_row(source, frame_row)) return;
  if (metered_->profiles[0].sigma > 0 || believes_frames()) return;
  // An estimate settles as sites add up, so it is redone ever more rarely.
  const SiteList sites = meter_.sites(0);
  if (3 * sites.count <= 4 * sites_at_revision_) return;
  sites_at_revision_ = sites.is_whole ? sites.count : 0;
  meter_.fit(sensor_black(), *reading_);
  has_revision_ = true;
}

bool NoiseTracker::revise() {
  if (!kWithMeter || !has_revision_) return false;
  has_revision_ = false;
  write_single_frame_model(*reading_);
  return true;
}

void NoiseTracker::end_frame(bool keeps_history, const AlignedNoise& aligned, Report& report) {
  describe(frame_noise_->model, report);
  filtered_frame_ = seen_frame_;
  for (int c = 0; c < components_; ++c) last_sigmas_[c] = frame_noise_->sigma(c);
  if (kWithMeter && is_watching_ && probes_.count() > 0) take_probe_readings();
  if (kWithMeter && is_metering_) take_meter_reading();
  if (kWithMeter && probes_.count() > 0 && !frame_noise_->is_repeat) take_aligned_reading(aligned);
  if (!keeps_history) forget_frames();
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
