#include "src/live/strip.h"

#include <algorithm>
#include <cstring>

#include "src/live/transfer.h"

namespace sureband::detail::live {
namespace {

// Calls task(pair) for each of a plane's pairs that a step brings.
template <typename Task>
void for_each_pair(const Plane& plane, int step, const Task& task) {
  const PlaneShape& shape = plane.shape();
  const int end = std::min((step + 1) * shape.pairs_per_step, shape.pairs());
  for (int pair = step * shape.pairs_per_step; pair < end; ++pair) task(pair);
}

void find_log_sigmas_from(const Plane& brightness, const Plane& plane, int pair) {
  plane.find_log_sigmas(pair, brightness.row(2 * pair), brightness.row(2 * pair + 1));
}

}  // namespace

Strip::Strip(const Geometry& geometry, const Shapes& shapes, Target target, bool has_neighbours,
             Arena& arena)
    : geometry_(&geometry), shapes_(&shapes), target_(target), converter_(geometry, target, arena) {
  const PlaneShape& widest = shapes.planes[0];
  const Rows scratch(Plane::scratch_rows(widest), widest.row_bytes(), arena);
  for (int p = 0; p < plane_count(); ++p)
    planes_[p] =
        Plane(shapes.planes[p], target, p < shapes.filtered, has_neighbours, scratch, arena);
  if (widest.follows_motion()) search_ = arena.make<MotionSearch>(widest, target, arena);
  if (kAllFormats && geometry.family == Family::bayer)
    unfiltered_ = Rows(8 * (shapes.lag_steps() + 1), widest.row_bytes(), arena);
  if (kAllFormats && may_have_zero_holes(geometry))
    holes_ = arena.take<Holes>(rows_in_flight() * divide_up(geometry.width, kMaxLanes));
}

void Strip::begin(const FrameJob& job, int first_step, int end_step) {
  job_ = &job;
  tables_ = job.tables;
  motion_ = {};
  if (kWithLiveMotion && job.searches) search_->begin();
  first_step_ = first_step;
  end_step_ = end_step;
  for (int p = 0; p < plane_count(); ++p) {
    const int pairs = shapes_->planes[p].pairs_per_step;
    const Tables* tables =
        job.tables != nullptr && p < shapes_->filtered ? job.tables + p : nullptr;
    planes_[p].begin({tables, job.history[p], job.recalls, first_step * pairs, end_step * pairs});
  }
}

int Strip::first_row(int step) const {
  return std::min(step * shapes_->step_rows, geometry_->height);
}

void Strip::run_step(int step) {
  admit(step);
  // The kernels stay far enough behind that a band of motion blocks is whole when they reach it.
  const int due = step + 1 - shapes_->band_steps();
  const int end = step + 1 < end_step_ ? due + 1 : end_step_ + kLagPairs;
  for (int next = std::max(due, 0); next < end; ++next) advance(next);
}

void Strip::write_rows(int first, int end, const Destination& destination) const {
  for (int y = first; y < end; ++y) {
    if (kAllFormats && holes_ != nullptr) restore_holes(holes_in(y), geometry_->width, words_in(y));
    converter_.write(planes_, y, y == first, destination);
  }
}

Holes* Strip::holes_in(int y) const {
  return holes_ + y % rows_in_flight() * divide_up(geometry_->width, kMaxLanes);
}

void Strip::take_row(const Source& source, int frame_row) const {
  converter_.read(source, frame_row, planes_);
  if (!kAllFormats || holes_ == nullptr) return;
  const float reach = job_->zero_reach * static_cast<float>(1U << (16 - geometry_->format.bits));
  if (tables_ != nullptr && reach < UINT16_MAX) {
    fill_holes(target_, words_in(frame_row), geometry_->width, static_cast<uint16_t>(reach),
               holes_in(frame_row));
  } else {
    std::fill_n(holes_in(frame_row), divide_up(geometry_->width, kMaxLanes), Holes());
  }
}

void Strip::read_borders(const Source& source) {
  for (int p = 0; p < shapes_->filtered && job_->recalls; ++p)
    planes_[p].history().copy_borders(planes_[p].shape());
  const int border = shapes_->planes[0].border_steps();
  for (int step = end_step_; step < std::min(end_step_ + border, shapes_->steps); ++step)
    take_step(source, step);
  for (int step = std::max(first_step_ - border, 0); step < first_step_; ++step) {
    take_band(source, step);
    advance(step);
  }
}

void Strip::filter(const Source& source, const Destination& destination) {
  for (int step = first_step_; step < end_step_ + kLagPairs; ++step) {
    take_band(source, step);
    advance(step, &source);
    const int done = step - kLagPairs;
    if (done >= first_step_) write_rows(first_row(done), first_row(done + 1), destination);
  }
}

// If `step` begins a band of motion blocks, in the strip or above it, takes all of that band.
void Strip::take_band(const Source& source, int step) const {
  if (step % shapes_->band_steps() != 0) return;
  for (int next = step; next < std::min(step + shapes_->band_steps(), end_step_); ++next)
    take_step(source, next);
}

void Strip::take_step(const Source& source, int step) const {
  for (int y = first_row(step); y < first_row(step + 1); ++y) take_row(source, y);
  admit(step);
}

void Strip::admit(int step) const {
  if (tables_ == nullptr) return;
  for (int p = 0; p < shapes_->filtered; ++p)
    for_each_pair(planes_[p], step, [&](int pair) { planes_[p].complete(pair); });
  if constexpr (kAllFormats) {
    if (geometry_->family == Family::bayer) keep_unfiltered(step);
  }
  find_log_sigmas(step);
}

void Strip::find_log_sigmas(int step) const {
  if constexpr (kAllFormats) {
    if (shapes_->has_basis) return change_basis(step);
    if (geometry_->family == Family::yuv) find_chroma_log_sigmas(step);
  }
  const int own_brightness = kAllFormats && geometry_->family == Family::bayer ? 4 : 1;
  for (int p = 0; p < own_brightness; ++p)
    for_each_pair(planes_[p], step,
                  [&](int pair) { find_log_sigmas_from(planes_[p], planes_[p], pair); });
}

void Strip::advance(int step, const Source* whole) {
  const int band_steps = shapes_->band_steps();
  if (kWithLiveMotion && job_->searches && step % band_steps == 0 && step < shapes_->steps) {
    motion_ = search_->search(planes_[0], step / band_steps, tables_[0], job_->motion,
                              step >= first_step_ && step < end_step_);
  }
  for (int p = 0; p < plane_count(); ++p) {
    const int pairs = shapes_->planes[p].pairs_per_step;
    for (int pair = step * pairs; pair < (step + 1) * pairs; ++pair) {
      planes_[p].advance(pair, motion_,
                         whole != nullptr ? converter_.prefetch_address(*whole, *shapes_, p,
                                                                        pair + band_steps * pairs)
                                          : nullptr);
    }
  }
  if constexpr (kAllFormats) {
    if (tables_ == nullptr || step - kLagPairs < first_step_) return;
    if (shapes_->has_basis) restore_basis(step - kLagPairs);
    if (job_->highest_filtered < INFINITY) restore_highlights(step - kLagPairs);
  }
}

#if SUREBAND_WITH_ALL_FORMATS

// Chroma's noise follows the brightness of the two middle rows of luma that its pair covers.
void Strip::find_chroma_log_sigmas(int step) const {
  const Plane& luma = planes_[0];
  const PlaneShape& shape = luma.shape();
  const int factor = geometry_->groups[1].scale_x;
  const uint8_t* brightness[2] = {};
  for (int i = 0; i < 2 && (tables_[1].has_curve || tables_[2].has_curve); ++i) {
    const int y = (2 * step + 1) * shape.pairs_per_step - 1 + i;
    brightness[i] = luma.row(std::min(y, shape.height - 1));
    if (factor > 1) brightness[i] = converter_.subsampled(brightness[i], shape, factor, i);
  }
  for (int p = 1; p < 3; ++p) planes_[p].find_log_sigmas(step, brightness[0], brightness[1]);
}

uint8_t* Strip::unfiltered(int plane, int y) const {
  return unfiltered_[4 * (y % (2 * (shapes_->lag_steps() + 1))) + plane];
}

// NoiseModel::highest_filtered may fall in the middle of a frame, so a mosaic's rows are always
// kept.
void Strip::keep_unfiltered(int pair) const {
  const auto bytes = static_cast<size_t>(shapes_->planes[0].row_bytes());
  for (int i = 0; i < 8; ++i)
    std::memcpy(unfiltered(i % 4, 2 * pair + i / 4), planes_[i % 4].row(2 * pair + i / 4), bytes);
}

void Strip::restore_highlights(int pair) const {
  const PlaneShape& shape = shapes_->planes[0];
  const int spare_bits = 8 * shape.sample_bytes - static_cast<int>(geometry_->format.bits);
  const int limit = static_cast<int>(std::clamp(job_->highest_filtered, 0.0F, geometry_->max_code))
                    << spare_bits;
  for (int i = 0; i < 8; ++i) {
    restore_above(target_, shape.sample_bytes, limit, unfiltered(i % 4, 2 * pair + i / 4),
                  shape.width, planes_[i % 4].row(2 * pair + i / 4));
  }
}

// Red and blue give their mean and difference, as do a mosaic's two greens, and then so do the two
// means. On a sensor, the noise of each difference follows the mean that came with it.
void Strip::change_basis(int pair) const {
  const bool bayer = geometry_->family == Family::bayer;
  const auto mix = [&](int first, int second) {
    for (int y = 2 * pair; y < 2 * pair + 2; ++y) {
      to_mean_and_difference(target_, planes_[first].row(y), planes_[second].row(y),
                             2 * shapes_->planes[0].quads());
    }
    if (bayer) find_log_sigmas_from(planes_[first], planes_[second], pair);
  };
  mix(0, 1);
  if (bayer) mix(3, 2);
  mix(0, shapes_->filtered - 1);
  for (int p = 0; p < (bayer ? 1 : 3); ++p) find_log_sigmas_from(planes_[0], planes_[p], pair);
}

void Strip::restore_basis(int pair) const {
  const auto unmix = [&](int first, int second) {
    for (int y = 2 * pair; y < 2 * pair + 2; ++y) {
      from_mean_and_difference(target_, planes_[first].row(y), planes_[second].row(y),
                               shapes_->planes[0].width);
    }
  };
  unmix(0, shapes_->filtered - 1);
  if (geometry_->family == Family::bayer) unmix(3, 2);
  unmix(0, 1);
}

#endif

}  // namespace sureband::detail::live
