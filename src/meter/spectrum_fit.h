// The meter's third step: one component's spectrum and level. They are measured on its flattest
// sites, then corrected by a network that has been shown what texture adds to such measurements.
#ifndef SUREBAND_SRC_METER_SPECTRUM_FIT_H_
#define SUREBAND_SRC_METER_SPECTRUM_FIT_H_

#include "src/meter/bound.h"
#include "src/meter/flatness.h"
#include "src/meter/network.h"

namespace sureband::detail {

// What is measured on one component's evened sites. Energies are logs of variances.
struct SiteSummary {
  bool has_noise = false;      // Otherwise nothing below is set.
  bool needs_network = false;  // Otherwise `white` is the answer.
  SitesByFlatness classes;
  float white = 0;  // The noise's energy if it is white, from measure_white().
  Evidence evidence;
  float reading = 0;         // The noise's energy according to the site network,
  float reading_weight = 0;  // and the mean weight of its readings.
  float count = 0;           // Of the sites that were measured,
  float share = 0;           // and their share of all sites.
};

struct SpectrumQuestion {
  static constexpr int kEvidenceInputs = 5;
  static constexpr int kInputs =
      (SitesByFlatness::kCount + 1) * (kTraits + 2) + (kShells + 2) + 12 + kEvidenceInputs;
  // The direct measurements that the network corrects: one for each knot, and `white`.
  static constexpr int kBases = kSpectrumKnots + 1;

  void write_inputs(float* inputs) const;
  void write_bases(float* bases) const;

  const SiteSummary& own;
  const SiteSummary* partner;  // Null if there is none, or it has no noise.
  int component;
  Family family;
  float contrast;   // The log of the variance of the luma's brightness.
  float slopes[2];  // How far the log of the curve rises over the darker and the brighter half.
};

struct SpectrumAnswer {
  NoiseProfile profile;
  float tone_curve = 0;  // These two are as in NoiseModel.
  float few_photons = 0;
};

SpectrumAnswer fit_spectrum(Target target, const Network& network,
                            const SpectrumQuestion& question);

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_METER_SPECTRUM_FIT_H_
