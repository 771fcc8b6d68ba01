#include "src/stream/output.h"

#include <algorithm>
#include <cmath>

#include "src/base/features.h"
#include "src/pixel/basis.h"
#include "src/pixel/rows.h"
#include "src/transform/tone_curve.h"

namespace sureband::detail {
namespace {

// Rounding would turn a brightness of 0.3 codes into no light at all. Offsets that are spread
// evenly over a code keep the mean, and change no whole number. They follow Roberts's R2 sequence,
// which depends only on the position.
void dither(int y, int left, int count, float* samples) {
  constexpr uint32_t kStepAcross = 0xC13FA9A9;
  constexpr uint32_t kStepDown = 0x91E10DA5;
  uint32_t phase = static_cast<uint32_t>(left) * kStepAcross + static_cast<uint32_t>(y) * kStepDown;
  for (int x = 0; x < count; ++x, phase += kStepAcross)
    samples[x] += (static_cast<float>(phase >> 26) - 31.5F) / 64;
}

}  // namespace

Output::Output(const StageContext& context, const HoleRows& holes, Memory& memory)
    : context_(&context),
      plan_(context.plan),
      noise_(context.noise),
      holes_(&holes),
      pieces_(memory.take_for_each_part<float>(plan_->filtered_components * kPieceColumns)),
      filtered_(memory.take_for_each_part<float>(kPieceColumns)) {}

void Output::write_rows(const StageList& stages, const Destination& destination,
                        RowRange rows) const {
  Job job{stages, destination, rows};
  // No tone curve is undone for floats, which are mostly linear light, or for the paper preset.
  if (kWithMeter && plan_->geometry.max_code > 0 && plan_->recipe->restores_clipped_mean)
    job.tone_curve = noise_->model.tone_curve;
  const auto components = static_cast<float>(plan_->filtered_components);
  float variance = 0;
  for (int c = 0; c < plan_->filtered_components; ++c) {
    const float sigma = noise_->working_profile(c).value_or(NoiseProfile()).sigma;
    variance += sigma * sigma / components;
    const float kept = 1 - std::min(context_->pass.strength_of(c), 1.0F);
    job.noise_removed += (1 - kept * kept) / components;
  }
  job.sigma = std::max(std::sqrt(variance), kLeastSigma);
  plan_->parts.run([&](int part) {
    for (int g = 0; g < plan_->geometry.group_count; ++g)
      write_span(job, plan_->groups[g], plan_->parts.span(plan_->groups[g].group, part));
  });
}

void Output::write_span(const Job& job, const GroupPlan& group, const Span& span) const {
  const bool copies = context_->pass.purpose == Purpose::copy;
  const int scale = group.group.scale_y;
  const int end = job.rows.first + job.rows.count;
  for (int y = job.rows.first / scale; y * scale < end; ++y) {
    for (int c = 0; c < group.filtered && !copies; ++c) {
      for (const Stage* stage : job.stages) stage->begin_row(group.first_component + c, y, span);
    }
    // Both frame rows of a Bayer row have samples of their own; 4:2:0 chroma is written once.
    const int first_row = std::max(y * scale, job.rows.first);
    const int end_row =
        plan_->geometry.family == Family::bayer ? std::min((y + 1) * scale, end) : first_row + 1;
    for (int left = span.left; left < span.right; left += kPieceColumns) {
      const int count = std::min(kPieceColumns, span.right - left);
      float* pieces[SUREBAND_MAX_COMPONENTS] = {};
      for (int c = 0; c < group.group.components; ++c) {
        pieces[c] =
            copies || c >= group.filtered
                ? context_->ring(RingId::input, group.first_component + c).row(y, span) + left
                : pieces_[span.part] + c * kPieceColumns;
      }
      if (!copies) {
        finish_piece(job, group, y, span, left, count, pieces);
        restore_samples(group, y, span, left, count, pieces);
      }
      for (int frame_row = first_row; frame_row < end_row; ++frame_row) {
        pack_row(plan_->target, plan_->geometry, pieces, {group.index, frame_row, left, count},
                 job.destination);
      }
    }
  }
}

void Output::finish_piece(const Job& job, const GroupPlan& group, int y, const Span& span, int left,
                          int count, float* const* pieces) const {
  const Stabiliser* const stabiliser = noise_->stabiliser();
  const bool has_bias = stabiliser != nullptr || job.tone_curve > 0;
  float* const filtered = filtered_[span.part];
  if (has_bias) std::fill_n(filtered, kPieceColumns, 0.0F);
  for (int c = 0; c < group.filtered; ++c) {
    const OutputPiece piece{group.first_component + c, y, span, left, count, pieces[c]};
    for (const Stage* stage : job.stages) stage->finish_piece(piece);
    restore_grain(piece);
    if (has_bias) {
      mark_filtered(plan_->target,
                    context_->ring(RingId::input, group.first_component + c).row(y, span) + left,
                    pieces[c], job.sigma, count, filtered);
    }
  }
  if (kWithMeter && job.tone_curve > 0)
    return undo_tone_curve(job, y, left, count, filtered, pieces);
  from_basis(plan_->target, plan_->geometry.family, noise_->rgb_luma, pieces, count);
  for (int c = 0; stabiliser != nullptr && c < group.filtered; ++c)
    stabiliser->inverse(plan_->target, pieces[c], filtered, job.noise_removed, count);
}

// Dithers, and puts back holes and unfiltered highlights. The pieces are in the caller's units.
void Output::restore_samples(const GroupPlan& group, int y, const Span& span, int left, int count,
                             float* const* pieces) const {
  const NoiseModel& model = noise_->model;
  if (kWithMeter && model.highest_filtered < INFINITY)
    restore_highlights(group, y, span, left, count, pieces);
  // A stated line's sigma is quoted at half of full scale, so its photon's size is what counts.
  const bool states_small_counts = !noise_->is_estimated && model.few_photons > 0 &&
                                   model.sensor.has_noise() && model.sensor.shot < 4;
  const bool dithers = plan_->geometry.max_code > 0 &&
                       (states_small_counts || (kWithMeter && model.has_coarse_counts()));
  for (int c = 0; c < group.filtered; ++c) {
    if (dithers) dither(y, left, count, pieces[c]);
    if (holes_->are_kept())
      restore_holes(holes_->at(group.first_component + c, y, span, left), count, pieces[c]);
  }
}

// The samples as they came are found again by undoing the basis and the stabilisation.
void Output::restore_highlights(const GroupPlan& group, int y, const Span& span, int left,
                                int count, float* const* pieces) const {
  constexpr int kRun = 2 * kMaxLanes;
  constexpr float kUnfiltered[kRun] = {};
  float runs[SUREBAND_MAX_COMPONENTS][kRun] = {};
  float* const inputs[] = {runs[0], runs[1], runs[2], runs[3]};
  const RingId ring = plan_->temporal ? RingId::unfused : RingId::input;
  for (int x = 0; x < count; x += kRun) {
    const int length = std::min(kRun, count - x);
    for (int c = 0; c < group.filtered; ++c)
      std::copy_n(context_->ring(ring, c).row(y, span) + left + x, length, inputs[c]);
    from_basis(plan_->target, plan_->geometry.family, noise_->rgb_luma, inputs, length);
    for (int c = 0; c < group.filtered; ++c) {
      if (const Stabiliser* const stabiliser = noise_->stabiliser())
        stabiliser->inverse(plan_->target, inputs[c], kUnfiltered, 0, length);
      for (int i = 0; i < length; ++i) {
        if (inputs[c][i] > noise_->model.highest_filtered) pieces[c][x + i] = inputs[c][i];
      }
    }
  }
}

// A strength below 1 gives back part of what was removed from this frame.
void Output::restore_grain(const OutputPiece& piece) const {
  const float strength = context_->pass.strength_of(piece.component);
  if (strength >= 1 || !context_->filters(piece.component)) return;
  const Ring<float>& grainy =
      context_->ring(plan_->temporal ? RingId::unfused : RingId::input, piece.component);
  keep_grain(plan_->target, grainy.row(piece.y, piece.span) + piece.left, strength, piece.count,
             piece.samples);
}

// Takes pieces of RGB's components, and leaves red, green and blue. It uses the model's variance: a
// history lowers the local variance, but averaging frames leaves the bias as it is.
void Output::undo_tone_curve(const Job& job, int y, int left, int count, const float* filtered,
                             float* const* pieces) const {
  const Geometry& geometry = plan_->geometry;
  float relative[kPieceColumns];
  std::copy_n(pieces[0], round_up(count, kMaxLanes), relative);
  expect_variance(plan_->target, noise_->model.unevenness, 1 / static_cast<float>(geometry.width),
                  static_cast<float>(y) / static_cast<float>(geometry.height), left, count,
                  relative);
  from_basis(plan_->target, geometry.family, noise_->rgb_luma, pieces, count);
  undo_tone_curve_bias(plan_->target, pieces, job.sigma * job.sigma, relative, filtered,
                       job.tone_curve * job.noise_removed, count);
}

}  // namespace sureband::detail
