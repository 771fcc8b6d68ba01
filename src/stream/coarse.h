// The coarse scale of one component. The candidates see too few pixels to tell blotches of noise
// from the picture, so the means of its bins (squares of 4x4 pixels) are filtered too. A recipe
// chooses how. With DCT shrinkage, what that removes is taken from the output. With a bilateral
// filter, the output is drawn toward the smoothed bins.
#ifndef SUREBAND_SRC_STREAM_COARSE_H_
#define SUREBAND_SRC_STREAM_COARSE_H_

#include "src/base/features.h"
#include "src/stream/tile_scratch.h"

namespace sureband::detail {

class CoarseScale {
 public:
  CoarseScale(const Plan& plan, const GroupPlan& group, bool is_luma, Memory& memory);

  void configure(const NoiseProfile& noise);
  // `resumes` says that the step before this one was filtered too.
  void run_step(int step, bool resumes, const Ring<float>& input, const Ring<float>& levels,
                const Span& span, const TileScratch& scratch) const;
  // In place of the above. Its rows will then correct nothing.
  void skip_step(int step, const Ring<float>& input, const Span& span) const;
  // Corrects a piece of output row y.
  void correct(int y, const Span& span, const float* levels, int left, int count, float* out) const;

 private:
  void reduce(int step, const Ring<float>& input, const Span& span) const;
  [[nodiscard]] bool is_bilateral() const {
    return !kWithLargePresets || plan_->recipe->coarse == nullptr;
  }
  void smooth_row(int y, const Ring<float>& levels, const Span& bins) const;
  void shrink_rows(Plan::Rows rows, bool at_top, const Ring<float>& levels, const Span& bins,
                   const TileScratch& scratch) const;

  const Plan* plan_;
  const GroupPlan* group_;
  Ring<float> means_;
  Ring<float> results_;  // The smoothed bins, or what DCT shrinkage adds to them.
  float sigma_ = 0;      // Of the noise in a bin's mean.

  // For the bilateral filter. A tolerance of 0 skips it.
  bool is_luma_;
  BinBilateralSettings bilateral_{};
  Ring<float> inverse_tolerances_;

  // For DCT shrinkage.
  Needs needs_;
  void* state_ = nullptr;
  PerPart<float> carry_;
};

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_STREAM_COARSE_H_
