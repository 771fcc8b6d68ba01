// A step's work, between intake and output: which stages run in which round of the parts.
#ifndef SUREBAND_SRC_STREAM_FILTERING_H_
#define SUREBAND_SRC_STREAM_FILTERING_H_

#include "src/stream/component.h"
#include "src/stream/intake.h"

namespace sureband::detail {

class Filtering {
 public:
  Filtering(const Plan& plan, const Intake& intake, Memory& memory);

  [[nodiscard]] Component& component(int c) const { return components_[c]; }

  void begin_pass();
  void run_step(const Pass& pass, int step);
  // The engine that did most of this pass's work.
  [[nodiscard]] Engine main_engine() const;

 private:
  // One round: calls task(component, span) for each component's columns in each part.
  template <typename Task>
  void for_each_span(const Task& task) const;

  const Plan* plan_;
  Component* components_;
  TileScratch scratch_;
};

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_STREAM_FILTERING_H_
