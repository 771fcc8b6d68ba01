// What the history keeps about each bin of 4x4 samples, beside the samples. It has 16 bits.
#ifndef SUREBAND_SRC_TEMPORAL_BIN_STATE_H_
#define SUREBAND_SRC_TEMPORAL_BIN_STATE_H_

#include <cstdint>

namespace sureband::detail {

struct BinState {
  // The low byte: the root of V, the noise's variance in the history as a share of one frame's.
  static constexpr int kRootSteps = 255;
  // The next seven bits: the local factor, by which the noise's deviation here has been seen to
  // exceed the tracker's model. A codec's does at edges.
  static constexpr int kFactorShift = 8;
  static constexpr int kFactorSteps = 32;
  static constexpr int kFactorMask = 127;
  // The top bit: the sign of the last frame's difference from the history, in the coarse band.
  static constexpr int kSignShift = 15;

  // Of a history that is one frame.
  static constexpr uint16_t kFirst = kRootSteps | kFactorSteps << kFactorShift;

  [[nodiscard]] constexpr float variance() const {
    const float root = static_cast<float>(code & kRootSteps) / kRootSteps;
    return root * root;
  }
  [[nodiscard]] constexpr float local_factor() const {
    return static_cast<float>(code >> kFactorShift & kFactorMask) / kFactorSteps;
  }

  uint16_t code = kFirst;
};

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_TEMPORAL_BIN_STATE_H_
