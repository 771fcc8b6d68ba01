// One filtered component: its candidates, their rings and their weights.
#ifndef SUREBAND_SRC_STREAM_COMPONENT_H_
#define SUREBAND_SRC_STREAM_COMPONENT_H_

#include "src/stream/plan.h"
#include "src/stream/ring.h"

namespace sureband::detail {

// What each part works in while it filters a tile.
struct TileScratch {
  TileScratch(const Plan& plan, Memory& memory);

  PerPart<uint8_t> filter;
  PerPart<float> derivatives;         // A tile for each candidate.
  PerPart<float*> input_rows;         // From reach_y rows above the band.
  PerPart<float*> residual_rows;      // A band for each candidate.
  PerPart<int64_t> recursive_pixels;  // Over all candidates.
};

class Component {
 public:
  Component(const Plan& plan, const GroupPlan& group, const Ring<float>& input, Memory& memory);

  [[nodiscard]] const Group& group() const { return group_->group; }
  [[nodiscard]] Weigher& weigher() { return weigher_; }

  // These two hold from the next band on. `widths` is for the paper's filters.
  void configure(const NoiseProfile& noise, float strength, BilateralWidths widths);
  void bypass() { bypassed_ = true; }

  // A band is begun, filtered in any number of spans at once, and finished.
  void begin_band(int step);
  void filter(const Span& span, const TileScratch& scratch) const;
  void finish_band();
  // The rows whose weights the band has completed.
  void blend(const Span& span) const;

  // Before rows [first, end) go out.
  void begin_output(int first, int end, const Span& span) const;
  void output_piece(int y, const Span& span, int left, int count, float* out) const;

 private:
  // The first candidate's are blended in place.
  [[nodiscard]] const Ring<float>& residuals(int k) const {
    return k == 0 ? blended_ : later_residuals_[k - 1];
  }
  [[nodiscard]] float** residual_rows(int k, const Span& span, const TileScratch& scratch) const {
    return scratch.residual_rows[span.part] + k * group_->tile.rows;
  }
  void filter_tile(const Span& span, int left, int columns, const TileScratch& scratch) const;
  void accumulate_tile(const Span& span, int left, int columns, const TileScratch& scratch) const;
  void blend_row(int y, const Span& span) const;

  const Plan* plan_;
  const GroupPlan* group_;
  Ring<float> input_;
  Ring<float> blended_;
  Ring<float> later_residuals_[kMaxCandidates - 1];
  Needs needs_[kMaxCandidates];
  void* states_[kMaxCandidates] = {};
  PerPart<float> carries_[kMaxCandidates];
  Weigher weigher_;

  bool bypassed_ = true;
  NoiseProfile assumed_{};  // The noise, raised by a strength above 1.
  float amount_ = 1;        // Of the change that is kept: a strength below 1.

  int step_ = 0;
  int band_top_ = 0;
  int band_rows_ = 0;
  bool carry_is_empty_ = true;
};

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_STREAM_COMPONENT_H_
