#include "src/stream/stream.h"

#include <utility>

#include "src/base/features.h"
#include "src/stream/float_path.h"
#include "src/stream/live_path.h"

namespace sureband::detail {
namespace {

Path* make_path(const Plan& plan, const FrameNoise* noise, Memory& memory) {
  if (kWithFloatPresets && !plan.is_live) return memory.shared.make<FloatPath>(plan, noise, memory);
  return memory.shared.make<LivePath>(plan, noise, memory);
}

}  // namespace

Stream* Stream::lay_out(const Plan& given_plan, const Config& config, Memory& memory) {
  const auto history = reinterpret_cast<uintptr_t>(memory.history.take<uint8_t>(0));
  auto* const stream = memory.shared.take<Stream>(1);
  const Plan* const stored_plan = memory.shared.make<Plan>(given_plan);
  const Plan& plan = stored_plan != nullptr ? *stored_plan : given_plan;
  auto* const noise = memory.shared.make<FrameNoise>();
  auto* const tracker = memory.shared.make<NoiseTracker>(plan.geometry, plan.target, plan.tracker,
                                                         config.noise, noise, memory.shared);
  Path* const path = make_path(plan, noise, memory);
  const bool cleans = kWithDefects && (config.remove.hot_pixels || config.remove.banding);
  // Threads wait for one another after each batch of cleaned rows, so they get larger batches.
  Cleaner* const cleaner =
      !cleans ? nullptr
              : memory.shared.make<Cleaner>(plan.target, plan.geometry, config.remove,
                                            plan.parts.count > 1 ? 32 : 4, memory.shared);
  if (stream == nullptr) return nullptr;

  new (stream) Stream(&plan, tracker, path, config.strength);
  stream->cleaner_ = cleaner;
  stream->blocks_.history = {history, 0, static_cast<size_t>(memory.history.used()), 1};
  stream->blocks_.workspace = {reinterpret_cast<uintptr_t>(stream), 0,
                               static_cast<size_t>(memory.bytes()), 1};
  stream->reset();
  return stream;
}

bool Stream::copies() const {
  return noise_->is_absent() ||
         (strength_.luma == 0 && (strength_.chroma == 0 || plan_->filtered_components == 1));
}

bool Stream::needs_prepare() const {
  return state_ == State::idle && !copies() && path_->needs_prepare();
}

void Stream::enter(State state) {
  state_ = state;
  progress_ = {};
}

void Stream::process(const Source& source, const Destination& destination) {
  DepthWatch depth;
  depth.watch(plan_->geometry, source, 0, plan_->geometry.height);
  if (kWithDefects && cleaner_ != nullptr) {
    // The destination keeps the cleaned frame, which would otherwise be made again for each pass.
    Cleaner* const cleaner = std::exchange(cleaner_, nullptr);
    filter_frame(cleaner->clean_frame(source, destination), destination);
    cleaner_ = cleaner;
  } else {
    filter_frame(source, destination);
  }
  depth.describe(plan_->geometry, report_);
}

void Stream::filter_frame(const Source& source, const Destination& destination) {
  prepare(source);
  begin_pass(copies() ? Purpose::copy : Purpose::denoise);
  if (path_->filter_frame(source, destination)) return end_frame();
  do {
    take_rows(source, rows_wanted());
    while (rows_ready() > 0) pull(destination, rows_ready());
  } while (state_ == State::streaming);
}

void Stream::prepare(const Source& source) {
  enter(State::prepared);
  if (kWithDefects && cleaner_ != nullptr) cleaner_->survey(source);
  noise_->look_ahead(source, cleaner_);
  if (copies()) return;
  for (bool more = path_->begin_dry_runs(); more; more = path_->end_dry_run()) dry_run(source);
}

void Stream::dry_run(const Source& source) {
  begin_pass(Purpose::dry_run);
  while (pulled() < plan_->geometry.height) {
    if (rows_ready() == 0) take_rows(source, rows_wanted());
    progress_.pulled += rows_ready();
    run_steps();
  }
  enter(State::prepared);
}

void Stream::begin_pass(Purpose purpose) {
  noise_->begin_pass(state_ == State::prepared);
  path_->begin_pass({purpose, strength_});
  if (kWithDefects && cleaner_ != nullptr) cleaner_->begin_frame(state_ == State::prepared);
  depth_ = DepthWatch();
  enter(State::streaming);
}

void Stream::push(const Source& source, int rows) {
  if (is_between_frames()) begin_pass(copies() ? Purpose::copy : Purpose::denoise);
  depth_.watch(plan_->geometry, source, pushed(), rows);
  take_rows(source, rows);
}

void Stream::take_rows(const Source& source, int rows) {
  progress_.pushed += rows;
  if (cleaner_ == nullptr) return pass_on(source, rows);
  pass_on_cleaned(source);
}

void Stream::pass_on_cleaned(const Source& source) {
  if (!kWithDefects || cleaner_ == nullptr) return;
  for (Cleaner::Batch rows; (rows = cleaner_->next(source, pushed(), path_wants())).count > 0;)
    pass_on(rows.source, rows.count);
}

void Stream::pass_on(const Source& source, int rows) {
  for (int i = 0; i < rows; ++i) noise_->watch_row(source, progress_.passed_on + i);
  path_->take_rows(source, {progress_.passed_on, rows});
  progress_.passed_on += rows;
  run_steps();
}

void Stream::run_steps() {
  // A step overwrites what the one before it finished, so it waits until that has been pulled.
  while (rows_ready() == 0 && pulled() < plan_->geometry.height && path_wants() == 0) {
    if (noise_->revise()) path_->follow_noise();
    path_->run_step(progress_.step++);
  }
}

void Stream::pull(const Destination& destination, int rows) {
  path_->write_rows(destination, {pulled(), rows});
  progress_.pulled += rows;
  if (pulled() < plan_->geometry.height) {
    run_steps();
    return pass_on_cleaned({});  // After the last push, the cleaner still holds rows.
  }
  end_frame();
}

void Stream::end_frame() {
  depth_.describe(plan_->geometry, report_);
  noise_->end_frame(!copies(), report_);
  path_->end_frame(report_);
  if (kWithDefects && cleaner_ != nullptr) cleaner_->end_frame();
  enter(State::idle);
}

void Stream::estimate_noise(const Source& source, Report& report) {
  report = Report();
  report.simd = plan_->target.name;
  // A prepared frame's column stripes must not be overwritten, so they serve for this frame too.
  if (kWithDefects && cleaner_ != nullptr && state_ == State::idle) cleaner_->survey(source);
  noise_->estimate(source, cleaner_, report);
  DepthWatch depth;
  depth.watch(plan_->geometry, source, 0, plan_->geometry.height);
  depth.describe(plan_->geometry, report);
}

void Stream::set_noise(const Noise& noise) {
  noise_->set(noise);
  enter(State::idle);
}

void Stream::set_strength(const Strength& strength) {
  strength_ = strength;
  enter(State::idle);
}

void Stream::reset() {
  noise_->forget();
  path_->forget();
  if (kWithDefects && cleaner_ != nullptr) cleaner_->forget();
  report_ = Report();
  report_.simd = plan_->target.name;
  enter(State::idle);
}

}  // namespace sureband::detail
