// A row's way out: blend, polish, change basis back, undo the stabilisation, pack.
#ifndef SUREBAND_SRC_STREAM_OUTPUT_H_
#define SUREBAND_SRC_STREAM_OUTPUT_H_

#include "src/stream/filtering.h"

namespace sureband::detail {

class Output {
 public:
  Output(const Plan& plan, const FrameNoise* noise, const Intake& intake,
         const Filtering& filtering, Memory& memory);

  void write_rows(const Pass& pass, const Destination& destination, RowRange rows) const;

 private:
  // Rows leave in pieces of at most this many columns.
  static constexpr int kPieceColumns = 256;

  struct Job {
    const Pass& pass;
    const Destination& destination;
    RowRange rows;
    float noise_removed;  // The share of its variance, over all components.
  };

  void write_span(const Job& job, const GroupPlan& group, const Span& span) const;
  void finish_piece(const Job& job, const GroupPlan& group, int y, const Span& span, int left,
                    int count, float* const* pieces) const;

  const Plan* plan_;
  const FrameNoise* noise_;
  const Intake* intake_;
  const Filtering* filtering_;
  PerPart<float> pieces_;  // One for each component.
  PerPart<float> presence_;
};

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_STREAM_OUTPUT_H_
