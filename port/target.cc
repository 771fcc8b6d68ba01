#include "port/target.h"

#include <hwy/targets.h>

#include "src/base/text.h"

namespace sureband::detail {

Target nth_target(uint32_t index) {
#if defined(HWY_COMPILE_ONLY_STATIC) || defined(HWY_COMPILE_ONLY_SCALAR)
  return index == 0 ? Target{0, hwy::TargetName(HWY_STATIC_TARGET)} : Target{};
#else
  // Highway gives better targets lower bits.
  int64_t targets = hwy::SupportedTargets() & HWY_TARGETS;
  for (; index > 0 && targets != 0; --index) targets &= targets - 1;
  if (targets == 0) return {};
  const int64_t bit = targets & -targets;
  hwy::ChosenTarget chosen;
  chosen.Update(bit);
  return {chosen.GetIndex(), hwy::TargetName(bit)};
#endif
}

Target find_target(const char* name) {
  for (uint32_t index = 0;; ++index) {
    const Target target = nth_target(index);
    if (name == nullptr || target.name == nullptr || equals_ignoring_case(name, target.name)) {
      return target;
    }
  }
}

}  // namespace sureband::detail
