// One component's spectrum: measured on its flattest sites, then corrected by a network that has
// been shown what texture adds to such measurements.
#ifndef SUREBAND_SRC_NOISE_SPECTRUM_FIT_H_
#define SUREBAND_SRC_NOISE_SPECTRUM_FIT_H_

#include "src/noise/network.h"
#include "src/noise/piles.h"
#include "src/pixel/geometry.h"

namespace sureband::detail {

// What one component's sites say to the others: colours share their noise but not their texture.
struct Outline {
  static constexpr int kFigures = 2 * (kTraits + 2) - 8;

  bool has_noise = false;
  bool has_pattern = false;  // Everywhere, so that only its quietest shell shows the noise.
  float white = 0;           // From measure_white().
  float figures[kFigures] = {};
};

Outline outline_of(const EvenedSites& sites);

struct SpectrumQuestion {
  EvenedSites sites;
  int component = 0;
  Family family = Family::gray;
  const Outline* own = nullptr;
  const Outline* partner = nullptr;  // For luma a chroma's, and for chroma the luma's.
  float reading = 0;                 // The sites' own estimate of the log of the noise's energy,
  float reading_weight = 0;          // and the mean of its inverse variance.
  float contrast = 0;                // The log of the variance of the luma's brightness.
};

struct SpectrumAnswer {
  NoiseProfile profile;
  float white_variance = 0;  // For noise that is known to be white.
  float doubt = 0;           // As in NoiseModel.
};

SpectrumAnswer fit_spectrum(Target target, const MeterNetworks& networks,
                            const SpectrumQuestion& question);

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_NOISE_SPECTRUM_FIT_H_
