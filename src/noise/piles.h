// Direct measurements on a component's sites. Noise sets a floor that sites pile up against, and
// the picture only lifts them from it. Every choice of sites is gradual, so that no reading jumps.
#ifndef SUREBAND_SRC_NOISE_PILES_H_
#define SUREBAND_SRC_NOISE_PILES_H_

#include "src/noise/site.h"

namespace sureband::detail {

// Sites, each less the log of the variance that is expected there relative to the others.
struct EvenedSites {
  [[nodiscard]] float energy(int site) const {
    return list[site].energy - (expected != nullptr ? expected[site] : 0);
  }

  [[nodiscard]] bool counts(int site) const {
    return list[site].is_noisy() && (expected == nullptr || expected[site] != kLeftOut);
  }
  [[nodiscard]] int count() const;

  static constexpr float kLeftOut = -1000;  // As an expected value.

  SiteList list;
  const float* expected = nullptr;
};

// Means over the sites of about one busyness.
struct Pile {
  float share = 0;  // Of the sites that count.
  float energy = 0;
  float traits[kTraits] = {};
};

struct Piles {
  static constexpr int kCount = 5;
  static constexpr int kFloor = 1;  // The one before it holds what lies below the floor.

  // There must be a site that counts.
  explicit Piles(const EvenedSites& sites);

  Pile piles[kCount];
};

// Marks as blank the sites that lie far below a mass of plainly white noise, with few between:
// bars, an overlay or a cleaner inset. They would be taken for the floor, and no smooth field spans
// them.
void drop_quiet_sites(const SiteList& list);

// Whether the log of some shell's energy is far above a lower one's, as a regular pattern's is.
bool shows_pattern(const float* shells, float most_rise);

// The log of the variance, if the noise is white. Sites are chosen by their low frequencies and
// measured by their high ones, which for white noise are independent, so the choice adds no bias.
float measure_white(const EvenedSites& sites);

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_NOISE_PILES_H_
