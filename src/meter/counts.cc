#include "src/meter/counts.h"

#include <algorithm>

#include "src/meter/flatness.h"

namespace sureband::detail {

void allow_for_counts(const SiteList& sites, NoiseModel& model) {
  float counting = 0;
  float light = 0;
  for (const Site& site : sites) {
    if (site.is_noisy() && site.counts_photons) light += (site.brightness - light) / ++counting;
  }
  // It is sure once an eighth of the noisy sites count photons.
  const auto noisy = static_cast<float>(EvenedSites{sites}.count());
  if (16 * counting <= noisy) return;
  model.few_photons = std::max(model.few_photons, std::min(16 * counting / noisy - 1, 1.0F));
  // The filters would take a lone photon for detail, and lower it without raising its neighbours.
  // So no place is given less variance than this many photons have, which keeps the light.
  constexpr float kFewestPhotons = 0.3F;
  const float sigma = model.profiles[0].sigma;
  if (model.sensor.has_noise() || !(light > 0) || sigma == 0) return;
  Unevenness& unevenness = model.unevenness;
  const float photon_in_sigmas = sigma * unevenness.curve_at(light) / light;
  for (float& knot : unevenness.curve)
    knot = std::max(knot, kFewestPhotons * photon_in_sigmas * photon_in_sigmas);
  unevenness.has_curve = true;
}

}  // namespace sureband::detail
