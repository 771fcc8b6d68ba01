// Replaces the samples that do not follow the noise model, before they are filtered: floats that
// are not numbers, and integers that were clipped.
#ifndef SUREBAND_SRC_TRANSFORM_MEND_H_
#define SUREBAND_SRC_TRANSFORM_MEND_H_

#include "port/target.h"

namespace sureband::detail {

// Treats NaN, infinities and magnitudes past 1e37 as dead pixels. Each takes the value of the
// nearest sound sample in its aligned run of 16, the left one first, or 0 if there is none.
void mend_dead_samples(Target target, float* row, int count);

// A sample at 0 or at `max_code` stands for all the noise that was clipped there. Moving it out to
// that noise's mean restores the local mean, and leaves a noise-free black or white where it is
// once the output is clamped again.
void extend_clipped(Target target, float* row, int count, float max_code, float sigma_at_zero,
                    float sigma_at_max);

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_TRANSFORM_MEND_H_
