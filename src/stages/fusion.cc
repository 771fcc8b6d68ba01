#include "src/stages/fusion.h"

#include <algorithm>
#include <cmath>

#include "src/temporal/fuse.h"

namespace sureband::detail {
namespace {

// A part's own rows of bins: three of mismatch, two of gains, three of the variance that is
// left, and one of new states.
constexpr int kFirstGainRow = 3 * MismatchRow::kFields;
constexpr int kFirstVarianceRow = kFirstGainRow + 2 * GainRow::kFields;
constexpr int kStateRow = kFirstVarianceRow + 3;

}  // namespace

Fusion::Fusion(const StageContext& context, int component, Memory& memory)
    : context_(&context),
      plan_(context.plan),
      group_(&plan_->group_of(component)),
      component_(component),
      history_(group_->group.width, group_->group.height,
               group_->group.scale_x / plan_->groups[0].group.scale_x,
               group_->group.scale_y / plan_->groups[0].group.scale_y, memory.history,
               memory.shared),
      bins_across_(divide_up(group_->group.width, kBinSize)),
      bins_down_(divide_up(group_->group.height, kBinSize)),
      level_border_(plan_->ring(*group_, RingId::levels).border),
      margin_(round_up(level_border_, kMaxLanes) + kMaxLanes),
      evidence_rows_(divide_up(plan_->ring(*group_, RingId::evidence).rows, kBinSize)),
      evidence_stride_(round_up(bins_across_, kMaxLanes) + 2 * margin_ + kMaxLanes),
      evidence_(memory.shared.take<float>(int64_t{evidence_stride_} * evidence_rows_ *
                                          EvidenceRow::kFields)),
      part_stride_(
          round_up(divide_up(plan_->parts.widest_span(group_->group), kBinSize), kMaxLanes) +
          2 * margin_ + kMaxLanes),
      part_rows_(memory.take_for_each_part<float>(int64_t{part_stride_} * (kStateRow + 1))) {}

void Fusion::follow_noise() {
  noise_ = DifferenceNoise(*context_->noise, component_, plan_->recipe->temporal->gain);
}

EvidenceRow Fusion::evidence(int bin_row) const {
  const ptrdiff_t stride = evidence_stride_;
  float* const first =
      evidence_ + within(bin_row) % evidence_rows_ * EvidenceRow::kFields * stride + margin_;
  return {first, first + stride, first + 2 * stride, first + 3 * stride, first + 4 * stride};
}

float* Fusion::part_row(int index, const Span& bins) const {
  return part_rows_[bins.part] + (index * part_stride_ + margin_ - bins.left);
}

MismatchRow Fusion::mismatch(int bin_row, const Span& bins) const {
  const int first = within(bin_row) % 3 * MismatchRow::kFields;
  return {part_row(first, bins), part_row(first + 1, bins), part_row(first + 2, bins),
          part_row(first + 3, bins), part_row(first + 4, bins)};
}

GainRow Fusion::gains(int bin_row, const Span& bins) const {
  const int first = kFirstGainRow + within(bin_row) % 2 * GainRow::kFields;
  return {part_row(first, bins), part_row(first + 1, bins)};
}

float* Fusion::variance(int bin_row, const Span& bins) const {
  return part_row(kFirstVarianceRow + within(bin_row) % 3, bins);
}

void Fusion::begin_blocks(int index, int part, AlignJob& job) const {
  job.index = index;
  job.span = plan_->parts.span(group_->group, part);
  history_.describe(index, job.row);
  const int top = index * history_.block_rows();
  for (int y = 0; y < history_.block_rows(); ++y)
    job.row.fresh[y] = ring(RingId::input).row(top + std::min(y, job.row.rows - 1), job.span);
  history_.describe(index, job.states);
  for (int y = 0; y < job.states.count; ++y) {
    job.evidence[y] = evidence(top / kBinSize + y);
    job.levels[y] = ring(RingId::levels).row(top / kBinSize + y, job.span.reduced(kBinSize));
  }
}

SearchNoise Fusion::search_noise(const AlignJob& job, int block) const {
  const int middle =
      std::min((block * kMotionBlock + kMotionBlock / 2) / kBinSize, bins_across_ - 1);
  const BinState state = job.states.at_rest(block);
  const float sigma =
      noise_.sigma * job.levels[job.states.count / 2][middle] * state.local_factor();
  return {sigma * sigma, noise_.colour, state.variance() * noise_.history_scale};
}

void Fusion::align_block(const AlignJob& job, const RecordRows& records, int block,
                         FusionScratch& scratch) const {
  const TemporalSettings& settings = *plan_->recipe->temporal;
  const Motion motion = records.motion(block);
  subtract_aligned(plan_->target, settings.taps, job.row, block, motion, scratch.align);
  const float mismatch = motion.is_zero() ? 0 : settings.gain.moving_mismatch;
  job.states.carry(block, motion, records.repeats(block), mismatch, job.evidence);
}

void Fusion::extend_evidence(const EvidenceRow& row, int from, int first) const {
  for (float* const field :
       {row.state, row.assumed_mismatch, row.fresh_variance, row.energy, row.mean})
    std::fill_n(field + first, level_border_ + kEvidenceReach, field[from]);
}

void Fusion::gather(const AlignJob& job, int first_block, int end_block,
                    FusionScratch& scratch) const {
  const int left = first_block * history_.block_columns();
  const int right = std::min(end_block * history_.block_columns(), job.row.width);
  const int whole = (right - left) / kBatchColumns * kBatchColumns;
  for (int y = 0; y < job.states.count; ++y) {
    const EvidenceRow& row = job.evidence[y];
    const float* rows[kBinSize];
    for (int i = 0; i < kBinSize; ++i)
      rows[i] = job.row.difference[std::min(y * kBinSize + i, job.row.rows - 1)] + left;
    gather_evidence(plan_->target, noise_, rows, job.levels[y], row, left / kBinSize,
                    whole / kBinSize);
    // The history's rows are not padded to a whole batch.
    if (const int rest = right - left - whole; rest > 0) {
      for (int i = 0; i < kBinSize; ++i) {
        float* const end = std::copy_n(rows[i] + whole, rest, scratch.last_batch[i]);
        std::fill_n(end, kBatchColumns - rest, end[-1]);
        rows[i] = scratch.last_batch[i];
      }
      gather_evidence(plan_->target, noise_, rows, job.levels[y], row, (left + whole) / kBinSize,
                      divide_up(rest, kBinSize));
    }
  }
  for (int y = 0; y < job.states.count; ++y) {
    if (left == 0) extend_evidence(job.evidence[y], 0, -level_border_ - kEvidenceReach);
    if (right == job.row.width) extend_evidence(job.evidence[y], bins_across_ - 1, bins_across_);
  }
}

void Fusion::find_mismatch(int bin_row, const Span& bins) const {
  const EvidenceRow rows[] = {evidence(bin_row - 1), evidence(bin_row), evidence(bin_row + 1)};
  measure_mismatch(plan_->target, noise_, rows, bins.left - level_border_ - 2,
                   bins.right + level_border_ + 2, mismatch(bin_row, bins));
}

void Fusion::find_gains(int bin_row, const Span& bins) const {
  const MismatchRow rows[] = {mismatch(bin_row - 1, bins), mismatch(bin_row, bins),
                              mismatch(bin_row + 1, bins)};
  float* const states = part_row(kStateRow, bins);
  float* const variances = variance(bin_row, bins);
  const int first = bins.left - level_border_ - 1;
  const int end = bins.right + level_border_ + 1;
  GainSettings settings = plan_->recipe->temporal->gain;
  settings.least_gain = std::max(settings.least_gain, 1 - context_->pass.strength.temporal);
  choose_gains(plan_->target, settings, noise_, evidence(bin_row), rows, first, end,
               gains(bin_row, bins), {variances, states});
  // Beyond the frame's sides, a bin has neighbours that are copies, and would be judged differently
  // each time. So it takes the variance of the nearest bin inside.
  if (first < 0) std::fill(variances + first, variances, variances[0]);
  if (end > bins_across_)
    std::fill(variances + bins_across_, variances + end, variances[bins_across_ - 1]);
  store_states(plan_->target, states + bins.left, bins.count(),
               history_.states().new_row(bin_row) + bins.left);
}

void Fusion::write_levels(int bin_row, const Span& bins) const {
  const float* const rows[] = {variance(bin_row - 1, bins), variance(bin_row, bins),
                               variance(bin_row + 1, bins)};
  // From the start of the ring's margin, so that the last vector ends within the row.
  write_fused_levels(plan_->target, plan_->recipe->temporal->gain, noise_, evidence(bin_row), rows,
                     bins.left - round_up(level_border_, kMaxLanes), bins.right + level_border_,
                     ring(RingId::levels).row(bin_row, bins));
}

void Fusion::keep_unfused(int y, const Span& span) const {
  if (!mode_.keeps_grain) return;
  std::copy_n(ring(RingId::input).row(y, span) + span.left, span.count(),
              ring(RingId::unfused).new_row(y, span) + span.left);
}

// Fuses the rows from the middle of the row of bins above `bin_row` to the middle of `bin_row`.
void Fusion::fuse_above(int bin_row, const Span& span, FusionScratch& scratch) const {
  const int top = bin_row * kBinSize - kBinSize / 2;
  const int first = std::max(top, 0);
  const int end = std::min(top + kBinSize, group_->group.height);
  FuseRows rows;
  for (int y = first; y < end; ++y) {
    keep_unfused(y, span);
    rows.fresh[y - top] = ring(RingId::input).row(y, span);
    rows.history[y - top] = history_.samples().new_row(y);
    rows.fused[y - top] =
        mode_.is_bypassed ? rows.history[y - top] : ring(RingId::input).row(y, span);
  }
  const Span bins = span.reduced(kBinSize);
  const GainRow above{scratch.spread[0], scratch.spread[1]};
  const GainRow below{scratch.spread[2], scratch.spread[3]};
  const GainRow bins_above = gains(bin_row - 1, bins);
  const GainRow bins_below = gains(bin_row, bins);
  for (int left = span.left; left < span.right; left += FusionScratch::kPieceColumns) {
    const int count = std::min(FusionScratch::kPieceColumns, span.right - left);
    spread_gains(plan_->target, bins_above, left / kBinSize, divide_up(count, kBinSize), above);
    spread_gains(plan_->target, bins_below, left / kBinSize, divide_up(count, kBinSize), below);
    fuse_rows(plan_->target, above, below, rows, left, count);
  }
}

void Fusion::remember(Plan::Rows rows, const Span& span) const {
  const Span bins = span.reduced(kBinSize);
  for (int y = rows.first; y < rows.end; ++y) {
    keep_unfused(y, span);
    std::copy_n(ring(RingId::input).row(y, span) + span.left, span.count(),
                history_.samples().new_row(y) + span.left);
    if (y % kBinSize == 0) {
      std::fill_n(history_.states().new_row(y / kBinSize) + bins.left, bins.count(),
                  BinState::kFirst);
    }
  }
}

void Fusion::fuse(Plan::Rows rows, int part, FusionScratch& scratch) const {
  const Span span = plan_->parts.span(group_->group, part);
  if (rows.first == rows.end) return;
  if (!mode_.has_past) return remember(rows, span);
  const Span bins = span.reduced(kBinSize);
  const int last = (rows.end + 1) / kBinSize;
  if (rows.first == 0) find_mismatch(0, bins);
  for (int y = rows.first == 0 ? 0 : rows.first / kBinSize + 1; y <= last; ++y) {
    if (y + 1 < bins_down_) find_mismatch(y + 1, bins);
    if (y < bins_down_) find_gains(y, bins);
    if (y > 0 && y < bins_down_) write_levels(y - 1, bins);
    if (y + 1 == bins_down_) write_levels(y, bins);
    fuse_above(y, span, scratch);
  }
}

}  // namespace sureband::detail
