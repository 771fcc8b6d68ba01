// A step's work, between intake and output: which stages run in which round of the parts.
#ifndef SUREBAND_SRC_STREAM_FILTERING_H_
#define SUREBAND_SRC_STREAM_FILTERING_H_

#include "src/stream/component.h"
#include "src/stream/leveller.h"

namespace sureband::detail {

class Filtering {
 public:
  Filtering(const Plan& plan, const NoiseControl* noise, const Intake& intake, Memory& memory);

  [[nodiscard]] Component& component(int c) const { return components_[c]; }

  void begin_pass();
  void follow_noise() { leveller_.follow_noise(); }
  void run_step(const Pass& pass, int step);
  // The engine that did most of this pass's work.
  [[nodiscard]] Engine main_engine() const;

 private:
  void run_part(int step, int part) const;

  const Plan* plan_;
  const Intake* intake_;
  Leveller leveller_;
  Component* components_;
  TileScratch scratch_;
};

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_STREAM_FILTERING_H_
