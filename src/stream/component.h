// One filtered component: its candidates, their rings and their weights.
#ifndef SUREBAND_SRC_STREAM_COMPONENT_H_
#define SUREBAND_SRC_STREAM_COMPONENT_H_

#include "src/stream/coarse.h"

namespace sureband::detail {

// NOLINTNEXTLINE(clang-analyzer-optin.performance.Padding): the weigher keeps to its own lines.
class Component {
 public:
  Component(const Plan& plan, const GroupPlan& group, bool is_luma, const Ring<float>& input,
            const Ring<float>& levels, Memory& memory);

  [[nodiscard]] const Group& group() const { return group_->group; }
  [[nodiscard]] Weigher& weigher() { return weigher_; }

  // With a history the input has been fused, and grain is taken from these rows instead.
  void take_grain_from(const Ring<float>* unfused) { unfused_ = unfused; }

  // These two hold from the next band on. `widths` is for the paper's filters.
  void configure(const NoiseProfile& noise, float strength, BilateralWidths widths);
  void bypass() { bypassed_ = true; }

  // A band is begun, filtered in any number of spans at once, and finished.
  void begin_band(int step);
  void filter(const Span& span, const TileScratch& scratch) const;
  void finish_band();

  // A row is made ready, and then goes out in pieces. It may go out more than once.
  void begin_output(int y, const Span& span) const;
  void output_piece(int y, const Span& span, int left, int count, float* out) const;

 private:
  [[nodiscard]] bool has_levels() const { return plan_->runs(Stage::level); }
  [[nodiscard]] const float* level_row(int y, const Span& span) const {
    return levels_.row(y / kBinSize, span.reduced(kBinSize));
  }
  void point_at_band(const Span& span, const TileScratch& scratch) const;
  void clear_band(const Span& span) const;
  void filter_tile(const Span& span, int left, int columns, const TileScratch& scratch) const;
  void accumulate_tile(const Span& span, int left, int columns, const TileScratch& scratch) const;
  void blend_row(int y, const Span& span) const;

  const Plan* plan_;
  const GroupPlan* group_;
  Ring<float> input_;
  Ring<float> levels_;
  const Ring<float>* unfused_ = nullptr;
  // Residuals await their weights as codes where there are levels to scale them by, else as floats.
  // This and needs_ lie outside the object, since sizing a workspace builds one on the stack.
  Ring<int16_t>* codes_ = nullptr;
  Ring<float> residuals_[2];
  Ring<float> blended_;
  Needs* needs_ = nullptr;
  void* states_[kMaxCandidates] = {};
  PerPart<float> carries_[kMaxCandidates];
  CoarseScale coarse_;
  Weigher weigher_;

  bool bypassed_ = true;
  NoiseProfile assumed_{};  // The noise, raised by a strength above 1.
  Polish polish_;
  float strength_ = 1;

  int step_ = 0;
  int band_top_ = 0;
  int band_rows_ = 0;
  bool carry_is_empty_ = true;
};

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_STREAM_COMPONENT_H_
