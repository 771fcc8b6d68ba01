// Replaces the samples that do not follow the noise model, before they are filtered: floats that
// are not numbers, holes in the data, and integers that were clipped.
#ifndef SUREBAND_SRC_TRANSFORM_MEND_H_
#define SUREBAND_SRC_TRANSFORM_MEND_H_

#include <cstdint>

#include "port/target.h"
#include "src/pixel/geometry.h"

namespace sureband::detail {

// Treats NaN, infinities and magnitudes past 1e37 as dead pixels. Each takes the value of the
// nearest sound sample in its aligned run of 16, the left one first, or 0 if there is none.
void mend_dead_samples(Target target, float* row, int count);

// The samples that stand for "no data" in an aligned run of 16, with a bit for each.
struct Holes {
  uint16_t nans = 0;
  uint16_t zeros = 0;
};

// Depth maps and the like, which mark a hole with 0, are grey and deeper than 8 bits.
inline bool may_have_zero_holes(const Geometry& geometry) {
  return geometry.family == Family::gray && geometry.format.bits > 8;
}

// Mends dead pixels and holes alike, and writes a Holes for each run. A run's zeros are holes if
// noise cannot have put them there, because its other samples are all further than `reach` from 0.
// With an infinite reach, no zero is a hole.
void fill_holes(Target target, float* row, int count, float reach, Holes* holes);
void restore_holes(const Holes* holes, int count, float* row);
// The same for words.
void fill_holes(Target target, uint16_t* row, int count, uint16_t reach, Holes* holes);
void restore_holes(const Holes* holes, int count, uint16_t* row);

// A sample at 0 or at `max_code` stands for all the noise that was clipped there. Moving it out to
// that noise's mean restores the local mean, and leaves a noise-free black or white where it is
// once the output is clamped again.
void extend_clipped(Target target, float* row, int count, float max_code, float sigma_at_zero,
                    float sigma_at_max);

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_TRANSFORM_MEND_H_
