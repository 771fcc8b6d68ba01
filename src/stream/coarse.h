// The coarse scale of one component. The candidates see too few pixels to tell blotches of noise
// from the picture, so the means of its bins are filtered too, and what that removes is taken from
// the output, as far as the candidates have left it in.
#ifndef SUREBAND_SRC_STREAM_COARSE_H_
#define SUREBAND_SRC_STREAM_COARSE_H_

#include "src/stream/tile_scratch.h"

namespace sureband::detail {

class CoarseScale {
 public:
  CoarseScale(const Plan& plan, const GroupPlan& group, Memory& memory);

  void configure(const NoiseProfile& noise);
  // `resumes` says that the step before this one was filtered too.
  void run_step(int step, bool resumes, const Ring<float>& input, const Ring<float>& levels,
                const Span& span, const TileScratch& scratch) const;
  // In place of the above.
  void skip_step(int step, const Ring<float>& input, const Span& span) const;
  // Adds the correction to a piece of output row y.
  void correct(int y, const Span& span, const float* levels, int left, int count, float* out) const;

 private:
  void reduce(int step, const Ring<float>& input, const Span& span) const;
  void filter_rows(Plan::Rows rows, bool at_top, const Ring<float>& levels, const Span& bins,
                   const TileScratch& scratch) const;

  const Plan* plan_;
  const GroupPlan* group_;
  Ring<float> means_;
  Ring<float> corrections_;
  Needs needs_;
  void* state_ = nullptr;
  PerPart<float> carry_;
  float most_correction_ = 0;
};

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_STREAM_COARSE_H_
