// What each bin of a difference says about how well the history fits.
#ifndef SUREBAND_SRC_TEMPORAL_EVIDENCE_H_
#define SUREBAND_SRC_TEMPORAL_EVIDENCE_H_

#include "port/target.h"
#include "src/noise/unevenness.h"
#include "src/temporal/difference_noise.h"

namespace sureband::detail {

// Bins are measured in strips of this many, since a vector may hold that many.
inline constexpr int kStripBins = kMaxLanes;
inline constexpr int kStripColumns = kStripBins * kBinSize;

// One row of bins.
struct EvidenceRow {
  static constexpr int kFields = 5;

  // Of the noise that changes from frame to frame, over the profile's.
  float* variance = nullptr;
  // The variance left in the history, as a share of that. Negative where the new frame repeats the
  // one before it.
  float* prior = nullptr;
  float* doubt = nullptr;  // Mismatch that is taken for granted.
  // Within the bin, over what noise explains there and in the other bands.
  float* energy = nullptr;
  float* mean = nullptr;  // In sigmas.
};

// Completes bins [first, first + count), and on to the end of a vector. On entry `prior`
// is set, and `doubt` is zero just where nothing has moved. `rows` start at the
// first bin.
void gather_evidence(Target target, const DifferenceNoise& noise,
                     const float* const (&rows)[kBinSize], const float* levels,
                     const EvidenceRow& evidence, int first, int count);

// Where most of a strip has changed, as at a cut, what seems to fit does so by chance. This raises
// the doubt of `count` bins from `first`, which lie in one strip, in each of some rows.
void suspect_strip(Target target, const GainSettings& settings, const DifferenceNoise& noise,
                   const EvidenceRow* rows, int row_count, int first, int count);

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_TEMPORAL_EVIDENCE_H_
