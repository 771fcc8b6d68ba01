// How much of the history to keep in each bin.
//
// The fused sample is y - w (y - P), for a new sample y and aligned history P. As P does not depend
// on y's noise, SURE is least at w = 1 / E, where E is the energy of y - P in units of that noise.
// E is never below 1 + V, with V the variance left in P; what lies clearly above that is mismatch.
// The offset, the smoothest part of y - P, has a w of its own, so that brightness follows at once.
#ifndef SUREBAND_SRC_TEMPORAL_GAINS_H_
#define SUREBAND_SRC_TEMPORAL_GAINS_H_

#include <cstdint>

#include "src/temporal/evidence.h"

namespace sureband::detail {

// The bins on each side whose evidence a fused sample depends on.
inline constexpr int kEvidenceReach = 3;
// The history keeps V in this many steps of 16 bits.
inline constexpr float kVarianceSteps = 32767;

struct MismatchRow {
  static constexpr int kFields = 3;

  float* energy = nullptr;         // In all bands, over what noise explains.
  float* offset = nullptr;         // In sigmas.
  float* offset_energy = nullptr;  // Over what noise explains.
};

struct GainRow {
  static constexpr int kFields = 2;

  float* keep = nullptr;     // w
  float* restore = nullptr;  // The part of w (y - P) that is an offset to be followed.
};

// These two write bins [first, end) and on to the end of a vector, and read one more on each side.
// Their three rows are the one above, the row itself and the one below.

void measure_mismatch(Target target, const DifferenceNoise& noise, const EvidenceRow (&evidence)[3],
                      int first, int end, const MismatchRow& mismatch);

// `left` receives the new V.
void choose_gains(Target target, const GainSettings& settings, const DifferenceNoise& noise,
                  const EvidenceRow& evidence, const MismatchRow (&mismatch)[3], int first, int end,
                  const GainRow& gains, float* left);

// Lowers levels [first, end), and on to the end of a vector, to the noise that is left.
// `left` is V in the row and those beside it, of which one more bin is read on each side.
void lower_levels(Target target, const GainSettings& settings, const EvidenceRow& evidence,
                  const float* const (&left)[3], int first, int end, float* levels);

void store_variance(Target target, const float* left, int count, int16_t* steps);

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_TEMPORAL_GAINS_H_
