// Sums up the difference between a new frame and its aligned history, for each bin of 4x4 samples.
// That is the evidence from which gains.h decides how well the history fits.
#ifndef SUREBAND_SRC_TEMPORAL_EVIDENCE_H_
#define SUREBAND_SRC_TEMPORAL_EVIDENCE_H_

#include "port/target.h"
#include "src/noise/unevenness.h"
#include "src/temporal/difference_noise.h"

namespace sureband::detail {

// Bins are measured in batches of this many, since a vector may hold that many.
inline constexpr int kBatchBins = kMaxLanes;
inline constexpr int kBatchColumns = kBatchBins * kBinSize;

// One row of bins.
struct EvidenceRow {
  static constexpr int kFields = 5;

  float* state = nullptr;             // As in bin_state-inl.h.
  float* assumed_mismatch = nullptr;  // Zero just where the history has not been moved.
  // Of the noise that is new in each frame, local factor included, over the profile's.
  float* fresh_variance = nullptr;
  float* energy = nullptr;  // Of the detail within the bin, in units of what noise explains.
  float* mean = nullptr;    // In units of the profile's sigma.
};

// Completes bins [first, first + count), and on to the end of a vector. On entry the states and the
// assumed mismatch are set. `rows` hold the difference, and start at the first bin.
void gather_evidence(Target target, const DifferenceNoise& noise,
                     const float* const (&rows)[kBinSize], const float* levels,
                     const EvidenceRow& evidence, int first, int count);

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_TEMPORAL_EVIDENCE_H_
