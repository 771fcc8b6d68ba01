// Direct measurements on a component's sites. Noise sets a floor under the sites' energies, and
// the picture can only lift a site above it, so the flattest sites show the noise best. Sites are
// always chosen by gradual weights, so that no measurement jumps from one frame to the next.
#ifndef SUREBAND_SRC_METER_FLATNESS_H_
#define SUREBAND_SRC_METER_FLATNESS_H_

#include "src/meter/site.h"

namespace sureband::detail {

// Sites whose energies are divided by the variance that the curve and the field expect of each, so
// that uneven noise has one floor.
struct EvenedSites {
  static constexpr float kLeftOut =
      -1000;  // As an expected value, for a site that is not to count.

  [[nodiscard]] float energy(int site) const {
    return list[site].energy - (expected != nullptr ? expected[site] : 0);
  }
  [[nodiscard]] bool counts(int site) const {
    return list[site].is_noisy() && (expected == nullptr || expected[site] != kLeftOut);
  }
  [[nodiscard]] int count() const;

  SiteList list;
  const float* expected = nullptr;  // Logs of variances; null where the noise is even.
};

// Means over some of a component's sites.
struct SiteMeans {
  // How far the sites' directions lie from a common one along the axes, as a root mean square.
  [[nodiscard]] float direction_scatter() const;

  float share = 0;  // Of the sites that count.
  float energy = 0;
  float traits[kTraits] = {};
  float squared_direction = 0;  // Of kDirection and the slant together.
};

// Sites in classes by their energy at low frequencies, from the flattest to the busiest.
struct SitesByFlatness {
  static constexpr int kCount = 5;
  static constexpr int kFloor = 1;  // The class before it holds the few sites below the floor.

  SitesByFlatness() = default;
  // There must be a site that counts.
  explicit SitesByFlatness(const EvenedSites& sites);

  [[nodiscard]] const SiteMeans& floor() const { return means[kFloor]; }

  SiteMeans means[kCount];
};

// Sets aside the sites that lie far below a mass of plainly white noise, with few between:
// bars, an overlay or a cleaner inset. They would be taken for the floor, and no smooth field spans
// them.
void drop_quiet_sites(const SiteList& list);

// How far the log of any shell's energy lies above that of a shell of lower frequencies. A regular
// pattern makes such a peak, and noise does not.
float greatest_rise(const float* shells);

// The log of the variance, if the noise is white. Sites are chosen by their low frequencies and
// measured by their high ones, which for white noise are independent, so the choice adds no bias.
float measure_white(const EvenedSites& sites);

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_METER_FLATNESS_H_
