// The meter's first step: how much of each site's energy is noise.
//
// A network judges each site by its traits, beside those of the frame's flattest sites. It is not
// told the site's energy, so a region that is merely noisier than the rest still reads as noise.
#ifndef SUREBAND_SRC_METER_SITE_READING_H_
#define SUREBAND_SRC_METER_SITE_READING_H_

#include "src/meter/flatness.h"
#include "src/meter/network.h"

namespace sureband::detail {

// For each of a component's sites, what it says of the noise there.
struct SiteReadings {
  float* values = nullptr;   // The log of the noise's energy.
  float* weights = nullptr;  // The inverse of that log's variance; 0 for a site with no reading.
};

// The site network's inputs: first those of one site, then those that a component's sites share.
class SiteInputs {
 public:
  static constexpr int kOwn = kTraits + 2;
  static constexpr int kShared = 2 * kTraits + 5;

  // The component's sites must pass can_be_judged().
  SiteInputs(const FrameSites& frame, int component);

  void write_own(int site, float* inputs) const;
  void write_shared(float* inputs) const;

  [[nodiscard]] const SiteList& sites() const { return frame_.components[component_]; }
  // The means over the flattest sites.
  [[nodiscard]] const SiteMeans& floor() const { return floor_; }

 private:
  [[nodiscard]] const Site* partner_of(int site) const;

  const FrameSites& frame_;
  int component_;
  SiteMeans floor_;
};

// The networks were fitted on whole sites, and on more than a handful.
inline constexpr int kFewestSites = 6;
bool can_be_judged(const SiteList& sites);

// Writes a reading for each noisy site.
void read_sites(Target target, const Network& network, const SiteInputs& inputs,
                const SiteReadings& readings);

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_METER_SITE_READING_H_
