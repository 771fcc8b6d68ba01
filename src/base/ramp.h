// Turns a measurement into a degree of belief. Unlike a threshold, it cannot make the result jump
// from one frame to the next.
#ifndef SUREBAND_SRC_BASE_RAMP_H_
#define SUREBAND_SRC_BASE_RAMP_H_

#include <algorithm>

namespace sureband::detail {

// 0 at `none` and 1 at `full`, and level beyond them. Either may be the greater.
constexpr float ramp(float value, float none, float full) {
  return std::clamp((value - none) / (full - none), 0.0F, 1.0F);
}

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_BASE_RAMP_H_
