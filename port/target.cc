#include "port/target.h"

#include <hwy/targets.h>

#include "src/base/text.h"

namespace sureband::detail {
namespace {

// Newer releases of Highway split NEON by extensions that no kernel here uses.
const char* name_of(int64_t target) {
  if (SUREBAND_HAS_HELIUM != 0) return "HELIUM";
#ifdef HWY_ALL_NEON
  if ((target & HWY_ALL_NEON) != 0) return "NEON";
#endif
  return hwy::TargetName(target);
}

// Highway's fallback is SCALAR or EMU128, depending on the compiler. Both are plain C++.
bool answers_to(const Target& target, const char* name) {
  return equals_ignoring_case(name, target.name) ||
         (equals_ignoring_case(name, "scalar") && equals_ignoring_case(target.name, "emu128"));
}

}  // namespace

Target nth_target(uint32_t index) {
#if (HWY_TARGETS & (HWY_TARGETS - 1)) == 0
  // With one target, which -march=native can leave, each of Highway's tables has one entry.
  return index == 0 ? Target{0, name_of(HWY_STATIC_TARGET)} : Target{};
#else
  // The compiler's own target runs wherever the program does, though Highway 1.0.3 denies NEON to
  // a CPU without AES. Better targets have lower bits.
  int64_t targets = (hwy::SupportedTargets() | HWY_STATIC_TARGET) & HWY_TARGETS;
  for (; index > 0 && targets != 0; --index) targets &= targets - 1;
  if (targets == 0) return {};
  const int64_t bit = targets & -targets;
  hwy::ChosenTarget chosen;
  chosen.Update(bit);
  return {chosen.GetIndex(), name_of(bit)};
#endif
}

Target find_target(const char* name) {
  for (uint32_t index = 0;; ++index) {
    const Target target = nth_target(index);
    if (name == nullptr || target.name == nullptr || answers_to(target, name)) return target;
  }
}

}  // namespace sureband::detail
