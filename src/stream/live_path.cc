#include "src/stream/live_path.h"

#include <algorithm>
#include <cmath>

#include "src/live/plane_noise.h"
#include "src/stream/validate.h"

namespace sureband::detail {
namespace {

// A strip repeats some of the work of kLagPairs steps on each side, so a shorter one gains little.
constexpr int kLeastStripSteps = 2 * live::kLagPairs;

}  // namespace

Status plan_live(const Config& config, Plan& plan) {
  const Geometry& geometry = plan.geometry;
  if (geometry.max_code == 0)
    return {Code::unsupported, "format.bits: the live preset takes only unsigned 8 to 16 bits"};
  if (config.weights != Weights::automatic && config.weights != Weights::local)
    return invalid("weights: those of the live preset are always local");
  plan.is_live = true;
  plan.number_groups();
  // The meter takes about as long as filtering a frame.
  plan.tracker.site_rows = kMostSitesDown / 2;
  plan.tracker.probe_rows = plan.temporal ? 8 : 0;
  plan.tracker.meter_interval = 16;
  plan.tracker.shape_interval = 0;
  const live::Shapes shapes(geometry, plan.temporal);
  plan.schedule.step_rows = shapes.step_rows;
  plan.schedule.tasks[kOutputTask].lead =
      static_cast<int16_t>(-shapes.lag_steps() * shapes.step_rows);
  plan.parts.count = static_cast<int>(config.threads);
  plan.parts.executor = config.executor;
  return {};
}

LivePath::LivePath(const Plan& plan, const FrameNoise* noise, Memory& memory)
    : plan_(&plan), noise_(noise) {
  const live::Shapes shapes(plan.geometry, plan.temporal);
  shapes_ = memory.shared.make<live::Shapes>(shapes);
  tables_ = memory.shared.take<live::Tables>(shapes.filtered);
  for (int p = 0; p < shapes.filtered && plan.temporal; ++p) {
    const live::PlaneShape& shape = shapes.planes[p];
    job_.history[p] =
        memory.history.take<uint8_t>(int64_t{shape.pairs()} * shape.history_per_pair());
  }
  const bool has_neighbours = plan.parts.count > 1;
  Arena counter;
  counter.make<live::Strip>(plan.geometry, shapes, plan.target, has_neighbours, counter);
  const auto blocks = memory.take_for_each_part<uint8_t>(static_cast<int64_t>(counter.used()));
  if (shapes_ == nullptr) return;
  for (int part = 0; part < plan.parts.count; ++part) {
    Arena arena(blocks[part], counter.used());
    arena.make<live::Strip>(plan.geometry, *shapes_, plan.target, has_neighbours, arena);
  }
  strips_ = {reinterpret_cast<live::Strip*>(blocks[0]), has_neighbours ? blocks[1] - blocks[0] : 0};
}

void LivePath::forget() {
  job_.recalls = false;
  job_.motion = {};
}

void LivePath::begin_pass(const Pass& pass) {
  pass_ = pass;
  if (pass.strength.temporal == 0) forget();
  job_.tables = pass.purpose == Purpose::copy ? nullptr : tables_;
  job_.searches = shapes_->planes[0].follows_motion() && job_.recalls &&
                  pass.purpose != Purpose::copy && !noise_->is_repeat;
  if (kWithLiveMotion && job_.searches) job_.motion.follow_camera(noise_->camera_shift);
  follow_noise();
  strips_in_use_ = 1;
  strips_[0]->begin(job_, 0, shapes_->steps);
}

void LivePath::follow_noise() {
  if (kAllFormats) job_.zero_reach = noise_->zero_reach(plan_->geometry);
  bool has_noise = false;
  for (int p = 0; p < shapes_->filtered; ++p) {
    live::PlaneNoise noise = live::plane_noise(*noise_, plan_->geometry, *shapes_, p);
    has_noise |= noise.sigma > 0;
    // A mosaic that is filtered without a change of basis counts as luma in every plane.
    const bool mosaic = plan_->geometry.family == Family::bayer && !shapes_->has_basis;
    noise.strength = pass_.strength_of(mosaic ? 0 : p);
    noise.temporal_strength = pass_.strength.temporal;
    // A pattern that is fixed to the sensor moves through a history that follows the scene.
    if (job_.motion.is_panning) noise.temporal.fresh_share = 1;
    const live::Tuning tuning = mosaic || p == 0 ? live::Tuning() : live::kChromaTuning;
    tables_[p] = live::make_tables(noise, shapes_->planes[p].sample_bytes, tuning);
  }
  // The change of basis rounds up where there are no spare bits, which would add light to counts.
  const bool is_left_alone = kAllFormats && !has_noise && plan_->geometry.family == Family::bayer &&
                             plan_->geometry.format.bits > 14;
  job_.highest_filtered = is_left_alone ? 0 : noise_->model.highest_filtered;
}

void LivePath::take_rows(const Source& source, RowRange rows) {
  for (int y = rows.first; y < rows.first + rows.count; ++y) strips_[0]->take_row(source, y);
}

void LivePath::run_step(int step) {
  if (kWithLiveMotion && job_.searches) job_.motion.follow_camera(noise_->camera_shift);
  strips_[0]->run_step(step);
}

void LivePath::write_rows(const Destination& destination, RowRange rows) {
  strips_[0]->write_rows(rows.first, rows.first + rows.count, destination);
}

bool LivePath::filter_frame(const Source& source, const Destination& destination) {
  const int steps = shapes_->steps;
  Parts parts = plan_->parts;
  const int band = shapes_->band_steps();
  const int bands = divide_up(steps, band);
  parts.count = strips_in_use_ =
      std::clamp(steps / kLeastStripSteps, 1, std::min(parts.count, bands));
  const auto top_of = [&](int part) { return std::min(bands * part / parts.count * band, steps); };
  parts.run([&](int part) {
    strips_[part]->begin(job_, top_of(part), top_of(part + 1));
    strips_[part]->read_borders(source);
  });
  parts.run([&](int part) { strips_[part]->filter(source, destination); });
  return true;
}

void LivePath::end_frame(Report& report) {
  job_.recalls = plan_->temporal && job_.tables != nullptr;
  if (kWithLiveMotion && job_.searches) {
    live::MotionVotes votes;
    for (int part = 0; part < strips_in_use_; ++part) votes.add(strips_[part]->votes());
    job_.motion = votes.after(job_.motion);
  }
  report.engine = Engine::direct;
  report.candidates[0] = "bilateral";
  report.candidates[1] = "input";
  if (plan_->temporal) report.candidates[2] = "history";
  for (int p = 0; p < shapes_->filtered; ++p) {
    live::RiskSums risk;
    for (int part = 0; part < strips_in_use_; ++part) risk.add(strips_[part]->risk(p));
    const live::Outcome outcome = risk.outcome(tables_[p]);
    const float scale = live::lane_steps_per_unit(plan_->geometry, *shapes_, p);
    ComponentReport& component = report.components[p];
    component.sure_mse = outcome.mse / (scale * scale);
    report.applied_sigma[p] = std::sqrt(outcome.variance) / scale;
    component.weight_count = plan_->temporal ? 3 : 2;
    component.weights[0] = outcome.smoothed;
    component.weights[1] = 1 - outcome.smoothed - outcome.past;
    component.weights[2] = outcome.past;
  }
}

}  // namespace sureband::detail
