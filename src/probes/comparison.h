// What one probe measures in one component, once it has been found in the new frame.
//
// Take the same piece of the picture in three successive frames, a, b and c. The picture cancels in
// a difference, so (b - a)(b - c) is the variance of b's noise, and (c - a)(c - b) is that of c's.
// Water, leaves and fades change smoothly, which lowers the first product and raises the second.
// So the noise lies between them, and they agree where nothing but noise changes. Smooth change
// largely cancels in the curvature a - 2b + c, which gives a second upper bound.
#ifndef SUREBAND_SRC_PROBES_COMPARISON_H_
#define SUREBAND_SRC_PROBES_COMPARISON_H_

#include <cstdint>

#include "src/probes/square.h"

namespace sureband::detail {

// A patch is the square that is measured, with a rim from which its slopes are taken.
inline constexpr int kPatchRim = 2;
inline constexpr int kPatchSide = kBlockSize + 2 * kPatchRim;
inline constexpr int kPatchSamples = kPatchSide * kPatchSide;

// All are in sample units, or their squares.
struct ProbeReading {
  [[nodiscard]] Bands upper_bound() const;
  // It is twice the variance of noise alone, so it leaves room for noise that a codec partly
  // copies.
  [[nodiscard]] Bands curvature_bound() const;

  // Half the variance of c - b, in each band and in total. The total is 0 if there is no reading.
  Bands spectrum;
  float change = 0;
  Bands lower_bound;  // (b - a)(b - c), if `has_three_frames`.
  // That product over the mean of both changes, over recent frames: 1 for noise alone, and 0 or
  // less for smooth change.
  float freshness = 0;
  // The variance of the fine detail in the new frame, and of the part of it that recent frames
  // share: the picture, and any fixed pattern.
  float detail = 0;
  float lasting_detail = 0;
  float growth = 0;  // The new frame's detail over the mean of both frames'.
  float mean = 0;
  float step = 0;   // The mean's change since the last frame,
  float swing = 0;  // and that less the step before it.
  // What a shift by a fraction of a sample has explained of the latest changes. Where that is much,
  // aliasing and fine detail leave some of it behind, which is no noise.
  float shifted = 0;
  bool has_three_frames = false;
};

// The DCT of a probe's last difference.
struct LastDifference {
  int16_t codes[kSquareSamples];
  float unit;  // Of a code.
  float change;
  bool exists;
};

// Compares a patch with the last frame's. Snow and glitter are new in each frame as noise is, but
// stand far out among steady samples. Such samples are left out, if they differ by more than
// `least_outlier`.
void compare_patches(const float* last, const float* latest, float least_outlier,
                     LastDifference& difference, ProbeReading& reading);

// For a patch with nothing to compare it with. Only `detail` and `mean` are measured.
void describe_patch(const float* patch, ProbeReading& reading);

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_PROBES_COMPARISON_H_
