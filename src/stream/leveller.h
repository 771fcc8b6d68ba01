// The stage that finds each component's local noise levels (src/noise/levels.h), and keeps them in
// a ring. Each thread also finds the levels in the borders of its own columns, so none has to wait
// for another.
#ifndef SUREBAND_SRC_STREAM_LEVELLER_H_
#define SUREBAND_SRC_STREAM_LEVELLER_H_

#include "src/noise/levels.h"
#include "src/stream/intake.h"

namespace sureband::detail {

class Leveller {
 public:
  Leveller(const Plan& plan, const FrameNoise* noise, const Intake& intake, Memory& memory);

  // One float for each bin: the noise's sigma there, over that of the component's profile.
  [[nodiscard]] const Ring<float>& ring(int component) const { return levels_[component]; }

  void follow_noise();
  // The intake's new rows must have their edges, in this group and in the luma's.
  void run_step(const GroupPlan& group, int step, const Span& span) const;

 private:
  // Bins [first, first + count) of a row.
  struct Piece {
    int y;
    int first;
    int count;
  };

  void expect(const GroupPlan& group, const Piece& piece, int part, float* variance) const;
  [[nodiscard]] GrainMemory grain_memory(const GroupPlan& group, int c, const Span& span) const;

  const Plan* plan_;
  const FrameNoise* noise_;
  const Intake* intake_;
  Ring<float> levels_[SUREBAND_MAX_COMPONENTS];
  PerPart<float> grain_[SUREBAND_MAX_COMPONENTS];
  GrainScale scales_[SUREBAND_MAX_COMPONENTS];
};

// The pixels of bins in row y of a ring, from bin `first` on.
BinRows bin_rows(const Ring<float>& ring, int y, int first, const Span& span);

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_STREAM_LEVELLER_H_
