// Writes finished rows into the caller's frame. The stages finish each piece of a row, its
// components are mixed back into colours, the stabilisation or a tone curve's bias is undone,
// the samples that held no noise are put back, and it is packed.
#ifndef SUREBAND_SRC_STREAM_OUTPUT_H_
#define SUREBAND_SRC_STREAM_OUTPUT_H_

#include "src/plan/stage.h"
#include "src/stream/hole_rows.h"
#include "src/stream/path.h"

namespace sureband::detail {

class Output {
 public:
  Output(const StageContext& context, const HoleRows& holes, Memory& memory);

  void write_rows(const StageList& stages, const Destination& destination, RowRange rows) const;

 private:
  // Rows leave in pieces of at most this many columns.
  static constexpr int kPieceColumns = 256;

  struct Job {
    const StageList& stages;
    const Destination& destination;
    RowRange rows;
    float sigma = 0;          // The working rows' sigma, as an RMS over the components.
    float noise_removed = 0;  // The components' mean share of noise variance removed.
    float tone_curve = 0;     // The share of a tone curve's bias to undo.
  };

  void write_span(const Job& job, const GroupPlan& group, const Span& span) const;
  void finish_piece(const Job& job, const GroupPlan& group, int y, const Span& span, int left,
                    int count, float* const* pieces) const;
  void restore_samples(const GroupPlan& group, int y, const Span& span, int left, int count,
                       float* const* pieces) const;
  [[gnu::noinline]] void restore_highlights(const GroupPlan& group, int y, const Span& span,
                                            int left, int count, float* const* pieces) const;
  void restore_grain(const OutputPiece& piece) const;
  [[gnu::noinline]] void undo_tone_curve(const Job& job, int y, int left, int count,
                                         const float* filtered, float* const* pieces) const;

  const StageContext* context_;
  const Plan* plan_;
  const FrameNoise* noise_;
  const HoleRows* holes_;
  PerPart<float> pieces_;    // One for each component.
  PerPart<float> filtered_;  // From mark_filtered().
};

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_STREAM_OUTPUT_H_
