// Some weights and widths cannot be found as the rows pass: one set of weights for a whole frame,
// and the paper's tuned widths. They are carried over from the last frame, or found in prepare() by
// dry runs, which filter the frame without writing it.
#ifndef SUREBAND_SRC_STAGES_DRY_RUNS_H_
#define SUREBAND_SRC_STAGES_DRY_RUNS_H_

#include "src/stages/component.h"

namespace sureband::detail {

class DryRuns {
 public:
  DryRuns(const Plan& plan, Component* components) : plan_(&plan), components_(components) {}

  void forget();
  // Whether the next frame cannot be filtered without them.
  [[nodiscard]] bool are_needed() const;
  // Each returns whether a dry run is to follow.
  bool begin();
  bool end_run();
  void end_frame(const Pass& pass);

  // The paper's widths, where the config leaves them open.
  [[nodiscard]] Trial trial(int component) const {
    return tuning_ == Tuning::none ? kDefaultTrial : tuners_[component].trial();
  }

 private:
  enum class Tuning : uint8_t {
    none,
    searching,
    on_blank,  // Tuned on a blank frame. The search runs again once there is a picture.
    outdated,
    settled,
  };

  [[nodiscard]] bool has_one_set_of_weights() const;
  [[nodiscard]] Weigher& weigher(int c) const { return components_[c].weigher(); }
  bool continue_search();

  const Plan* plan_;
  Component* components_;
  Tuner tuners_[SUREBAND_MAX_COMPONENTS];
  Tuning tuning_ = Tuning::none;
  bool weights_are_learned_ = false;
};

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_STAGES_DRY_RUNS_H_
