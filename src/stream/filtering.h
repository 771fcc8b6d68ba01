// A step's work, between intake and output: which stages run in which round of the parts.
#ifndef SUREBAND_SRC_STREAM_FILTERING_H_
#define SUREBAND_SRC_STREAM_FILTERING_H_

#include "src/base/features.h"
#include "src/stream/component.h"
#include "src/stream/leveller.h"
#include "src/stream/temporal.h"

namespace sureband::detail {

class Filtering {
 public:
  Filtering(const Plan& plan, const FrameNoise* noise, const Intake& intake, Memory& memory);

  [[nodiscard]] Component& component(int c) const { return components_[c]; }

  void forget();
  void begin_pass(const Pass& pass);
  void follow_noise();
  void run_step(const Pass& pass, int step);
  void end_frame(const Pass& pass);
  // The engine that did most of this pass's work.
  [[nodiscard]] Engine main_engine() const;

 private:
  [[nodiscard]] bool has_history() const { return kWithMotion && temporal_ != nullptr; }
  void collect_edges(const GroupPlan& group, Stage stage, int step, const Span& span) const;
  void find_levels(int step, int part) const;
  void fuse(int step) const;
  void filter(int step, int part, bool is_fused) const;

  const Plan* plan_;
  const Intake* intake_;
  Leveller leveller_;
  Temporal* temporal_ = nullptr;
  Component* components_;
  TileScratch scratch_;
};

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_STREAM_FILTERING_H_
