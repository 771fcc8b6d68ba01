// Fuses one component of the new frame with its history. It gathers the evidence of how well the
// aligned history fits (evidence.h), turns that into gains (gains.h) and applies them (fuse.h).
#ifndef SUREBAND_SRC_STAGES_FUSION_H_
#define SUREBAND_SRC_STAGES_FUSION_H_

#include "src/plan/stage.h"
#include "src/temporal/align.h"
#include "src/temporal/component_history.h"
#include "src/temporal/search.h"

namespace sureband::detail {

// The scratch memory of one part, which is one thread's share of the columns.
struct FusionScratch {
  static constexpr int kPieceColumns = 256;

  AlignScratch align;
  alignas(Arena::kAlignment) float last_batch[kBinSize][kBatchColumns];
  alignas(Arena::kAlignment) float spread[2 * GainRow::kFields][kPieceColumns];
};

// One part's view of a row of motion blocks.
struct AlignJob {
  int index;  // Of the row of blocks.
  Span span;
  BlockRow row;
  StateRows states;
  EvidenceRow evidence[kMotionBlock / kBinSize];
  const float* levels[kMotionBlock / kBinSize];
};

class Fusion {
 public:
  // How one pass treats the component.
  struct Mode {
    bool has_past = false;     // Otherwise the frame only becomes the history.
    bool keeps_grain = false;  // The output needs the unfused rows too, as at a strength below 1.
    bool is_bypassed = false;  // At a strength of 0, only the history takes the fused rows.
  };

  Fusion(const StageContext& context, int component, Memory& memory);

  [[nodiscard]] const ComponentHistory& history() const { return history_; }
  [[nodiscard]] bool has_past() const { return mode_.has_past; }

  void begin_frame(const Mode& mode) { mode_ = mode; }
  void follow_noise();
  void end_frame() { history_.end_frame(); }

  // The first task: alignment. Blocks come in runs of whole kBatchColumns in every component.
  void begin_blocks(int index, int part, AlignJob& job) const;
  [[nodiscard]] SearchNoise search_noise(const AlignJob& job, int block) const;
  void align_block(const AlignJob& job, const RecordRows& records, int block,
                   FusionScratch& scratch) const;
  void gather(const AlignJob& job, int first_block, int end_block, FusionScratch& scratch) const;

  // The second task: fusion, which replaces the input rows and their local noise levels.
  void fuse(Plan::Rows rows, int part, FusionScratch& scratch) const;

 private:
  [[nodiscard]] const Ring<float>& ring(RingId ring) const {
    return context_->ring(ring, component_);
  }
  // Rows of bins beyond the top and the bottom repeat the nearest.
  [[nodiscard]] int within(int bin_row) const { return std::clamp(bin_row, 0, bins_down_ - 1); }
  [[nodiscard]] EvidenceRow evidence(int bin_row) const;
  [[nodiscard]] float* part_row(int index, const Span& bins) const;
  [[nodiscard]] MismatchRow mismatch(int bin_row, const Span& bins) const;
  [[nodiscard]] GainRow gains(int bin_row, const Span& bins) const;
  [[nodiscard]] float* variance(int bin_row, const Span& bins) const;

  void extend_evidence(const EvidenceRow& row, int from, int first) const;
  void find_mismatch(int bin_row, const Span& bins) const;
  void find_gains(int bin_row, const Span& bins) const;
  void write_levels(int bin_row, const Span& bins) const;
  void fuse_above(int bin_row, const Span& span, FusionScratch& scratch) const;
  void remember(Plan::Rows rows, const Span& span) const;
  void keep_unfused(int y, const Span& span) const;

  const StageContext* context_;
  const Plan* plan_;
  const GroupPlan* group_;
  int component_;
  ComponentHistory history_;
  int bins_across_;
  int bins_down_;
  int level_border_;  // Bins beside its span in which a part also lowers the noise levels.
  int margin_;        // Spare bins on each side of every row of bins.
  int evidence_rows_;
  int evidence_stride_;
  float* evidence_;
  int part_stride_;
  PerPart<float> part_rows_;
  DifferenceNoise noise_;
  Mode mode_;
};

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_STAGES_FUSION_H_
