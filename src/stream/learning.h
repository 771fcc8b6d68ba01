// What the float presets carry from one frame to the next, or find out by rehearsing a frame:
// one set of weights, and the paper's tuned widths.
#ifndef SUREBAND_SRC_STREAM_LEARNING_H_
#define SUREBAND_SRC_STREAM_LEARNING_H_

#include "src/stream/filtering.h"

namespace sureband::detail {

class Learning {
 public:
  Learning(const Plan& plan, Filtering& filtering) : plan_(&plan), filtering_(&filtering) {}

  // These follow Path's.
  void forget();
  [[nodiscard]] bool needs_prepare() const;
  bool begin_rehearsals();
  bool end_rehearsal();
  void end_frame(const Pass& pass);

  // The paper's widths, where the config leaves them open.
  [[nodiscard]] Trial trial(int component) const {
    return tuning_ == Tuning::none ? kDefaultTrial : tuners_[component].trial();
  }

 private:
  enum class Tuning : uint8_t {
    none,
    searching,
    on_blank,  // It means nothing, but searching again is pointless until there is a picture.
    outdated,
    settled,
  };

  [[nodiscard]] bool has_one_set_of_weights() const;
  [[nodiscard]] Weigher& weigher(int c) const { return filtering_->component(c).weigher(); }
  bool continue_search();

  const Plan* plan_;
  Filtering* filtering_;
  Tuner tuners_[SUREBAND_MAX_COMPONENTS];
  Tuning tuning_ = Tuning::none;
  bool weights_are_learned_ = false;
};

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_STREAM_LEARNING_H_
