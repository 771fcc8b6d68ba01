// The noise of a made-up camera.
#ifndef SUREBAND_TESTS_SWEEP_GRAIN_H_
#define SUREBAND_TESTS_SWEEP_GRAIN_H_

#include "tests/sweep/dice.h"

namespace sureband::sweep {

enum class GrainKind {
  none,
  white,
  photon,         // Its variance rises with the light.
  correlated,     // Photon noise, blurred along rows or along both axes.
  quadrants,      // Four cameras in one frame.
  circle,         // A fisheye's picture, with no noise in the black around it.
  shading,        // It rises toward the corners.
  fixed_pattern,  // Part of it is the same in every frame.
};

GrainKind pick_grain(Traits& traits, Dice& dice);

class Grain {
 public:
  // For frames of that layout, with the planes of `frame`.
  Grain(GrainKind kind, Layout layout, const Planes& frame, Dice& dice);

  // Returns the frame, which runs from 0 to 255, with noise of at most about `sigma` in the
  // mid-tones. What lies outside a fisheye's circle is blacked out in the frame itself.
  Planes expose(Planes& frame, float sigma);

 private:
  Picture unit_noise(int width, int height);

  GrainKind kind_;
  Layout layout_;
  uint32_t state_;
  float blur_across_;  // The weight of each neighbour, beside 1 for the sample itself.
  float blur_down_;
  float chroma_share_;
  Planes levels_;  // What sigma is multiplied by at each sample.
  Planes pattern_;
};

}  // namespace sureband::sweep

#endif  // SUREBAND_TESTS_SWEEP_GRAIN_H_
