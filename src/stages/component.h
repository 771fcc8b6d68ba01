// One component's share of the candidate stage: its filters' state, their residuals, and the
// weights that blend them.
#ifndef SUREBAND_SRC_STAGES_COMPONENT_H_
#define SUREBAND_SRC_STAGES_COMPONENT_H_

#include "src/plan/stage.h"

namespace sureband::detail {

// NOLINTNEXTLINE(clang-analyzer-optin.performance.Padding): the weigher keeps to its own lines.
class Component {
 public:
  Component(const StageContext& context, int component, Memory& memory);

  [[nodiscard]] Weigher& weigher() { return weigher_; }

  // Takes effect from the next band on. `widths` is for the paper's filters.
  void follow_noise(BilateralWidths widths, bool is_fused);

  // A band is begun, filtered in any number of spans at once, and finished.
  void begin_band(int step);
  void filter(const Span& span) const;
  void finish_band();

  // A row is made ready, and then goes out in pieces. It may go out more than once.
  void begin_output(int y, const Span& span) const;
  void output_piece(const OutputPiece& piece) const;

 private:
  [[nodiscard]] const Ring<float>& ring(RingId ring) const {
    return context_->ring(ring, component_);
  }
  [[nodiscard]] bool has_levels() const { return plan_->has_levels(); }
  [[nodiscard]] const float* level_row(int y, const Span& span) const {
    return ring(RingId::levels).row(y / kBinSize, span.reduced(kBinSize));
  }
  void point_at_band(const Span& span) const;
  void clear_band(const Span& span) const;
  void filter_tile(const Span& span, int left, int columns) const;
  void accumulate_tile(const Span& span, int left, int columns) const;
  void blend_row(int y, const Span& span) const;

  const StageContext* context_;
  const Plan* plan_;
  const GroupPlan* group_;
  int component_;
  // Residuals wait for their weights as 16-bit codes, scaled by the local sigma. The paper preset
  // has no local sigma, so its residuals wait as floats. The codes' rings and `needs_` lie outside
  // the object, which is built on the stack when a workspace is sized.
  Ring<int16_t>* codes_ = nullptr;
  Ring<float> residuals_[2];
  Needs* needs_ = nullptr;
  void* states_[kMaxCandidates] = {};
  PerPart<float> carries_[kMaxCandidates];
  Weigher weigher_;

  bool bypassed_ = true;
  NoiseProfile assumed_{};  // The noise, raised by a strength above 1.
  Polish polish_;

  int band_top_ = 0;
  int band_rows_ = 0;
  bool carry_is_empty_ = true;
};

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_STAGES_COMPONENT_H_
