// What one trip down a frame is for.
#ifndef SUREBAND_SRC_PLAN_PASS_H_
#define SUREBAND_SRC_PLAN_PASS_H_

#include <cstdint>

#include "sureband/sureband.hpp"

namespace sureband::detail {

enum class Purpose : uint8_t {
  denoise,
  copy,     // There is no noise, or no strength: rows leave as they came.
  dry_run,  // Rows are filtered to find weights or to tune the paper's filters, and never written.
};

// One trip down a frame.
struct Pass {
  Purpose purpose = Purpose::denoise;
  Strength strength{};

  [[nodiscard]] float strength_of(int component) const {
    return component == 0 ? strength.luma : strength.chroma;
  }
};

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_PLAN_PASS_H_
