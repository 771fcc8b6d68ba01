// How much of the history to keep in each bin.
//
// The fused sample is y - w (y - P), for a new sample y and aligned history P. As P does not depend
// on y's noise, SURE is least at w = 1 / E, where E is the energy of y - P in units of that noise.
// E is never below 1 + V, with V the variance left in P, and what lies clearly above that is
// mismatch. With none, this is a Kalman filter, and P converges to the mean of the frames.
// The offset, the smoothest part of y - P, has a w of its own, so that brightness follows at once.
#ifndef SUREBAND_SRC_TEMPORAL_GAINS_H_
#define SUREBAND_SRC_TEMPORAL_GAINS_H_

#include <cstdint>

#include "src/temporal/evidence.h"

namespace sureband::detail {

// The bins on each side whose evidence a fused sample depends on.
inline constexpr int kEvidenceReach = 3;

struct MismatchRow {
  static constexpr int kFields = 5;

  float* energy = nullptr;         // In all bands, in units of what noise explains.
  float* offset = nullptr;         // In units of the profile's sigma.
  float* offset_energy = nullptr;  // In units of what noise explains.
  float* coarse_sign = nullptr;    // 1 or -1.
  // About 0 for noise, on average. It is above that where the difference goes the same way as in
  // the last frame, or has an offset that flicker does not explain.
  float* motion_vote = nullptr;
};

struct GainRow {
  static constexpr int kFields = 2;

  float* keep = nullptr;     // w
  float* restore = nullptr;  // The part of w (y - P) that is an offset to be followed.
};

// What fusion leaves in a row of bins.
struct OutcomeRow {
  float* variance =
      nullptr;             // Of the fresh noise, as a share of what the tracker expects of a frame.
  float* state = nullptr;  // The code of the new BinState.
};

// These two write bins [first, end) and on to the end of a vector, and read one more on each side.
// Their three rows are the one above, the row itself and the one below.

void measure_mismatch(Target target, const DifferenceNoise& noise, const EvidenceRow (&evidence)[3],
                      int first, int end, const MismatchRow& mismatch);

void choose_gains(Target target, const GainSettings& settings, const DifferenceNoise& noise,
                  const EvidenceRow& evidence, const MismatchRow (&mismatch)[3], int first, int end,
                  const GainRow& gains, const OutcomeRow& outcome);

// Writes the levels that the spatial filters are to work at, which are those of the noise that is
// left. `variances` are the outcome's in three rows, and are read as above.
void write_fused_levels(Target target, const GainSettings& settings, const DifferenceNoise& noise,
                        const EvidenceRow& evidence, const float* const (&variances)[3], int first,
                        int end, float* levels);

void store_states(Target target, const float* states, int count, uint16_t* codes);

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_TEMPORAL_GAINS_H_
