#include "src/meter/site_reading.h"

#include <algorithm>
#include <cmath>

namespace sureband::detail {
namespace {

float energy_over(const Site& site, const Site& other) {
  return std::clamp(site.energy - other.energy, -8.0F, 8.0F);
}

}  // namespace

SiteInputs::SiteInputs(const FrameSites& frame, int component)
    : frame_(frame), component_(component), floor_(SitesByFlatness({sites()}).floor()) {}

// The same site in the partner component, if the two share their sites and it has noise there.
const Site* SiteInputs::partner_of(int site) const {
  if (frame_.on_luma_sites() == 1) return nullptr;
  const Site& partner = frame_.components[FrameSites::partner_of(component_)][site];
  return partner.is_noisy() ? &partner : nullptr;
}

void SiteInputs::write_own(int site, float* inputs) const {
  const Site& own = sites()[site];
  for (int t = 0; t < kTraits; ++t) *inputs++ = own.trait(t) - floor_.traits[t];
  const Site* const partner = partner_of(site);
  *inputs++ = partner != nullptr ? energy_over(own, *partner) : 0;
  *inputs = partner != nullptr ? partner->trait(kLowEnergy) - partner->trait(kHighEnergy) : 0;
}

void SiteInputs::write_shared(float* inputs) const {
  // The flattest sites may be a highlight whose noise is unlike the rest, so the network is also
  // given the mean over all sites.
  float* const mean = std::copy_n(floor_.traits, kTraits, inputs);
  std::fill_n(mean, kTraits + 1, 0.0F);
  const float share = 1 / static_cast<float>(EvenedSites{sites()}.count());
  for (int i = 0; i < sites().count; ++i) {
    if (!sites()[i].is_noisy()) continue;
    float own[kOwn];
    write_own(i, own);
    for (int t = 0; t <= kTraits; ++t) mean[t] += share * own[t];
  }
  inputs = mean + kTraits + 1;
  *inputs++ = 3 * floor_.share;
  *inputs++ = component_ > 0 ? 1 : 0;
  *inputs++ = frame_.family == Family::rgb ? 1 : 0;
  *inputs = frame_.family == Family::bayer ? 1 : 0;
}

bool can_be_judged(const SiteList& sites) {
  return sites.is_whole && EvenedSites{sites}.count() >= kFewestSites;
}

void read_sites(Target target, const Network& network, const SiteInputs& inputs,
                const SiteReadings& readings) {
  float values[SiteInputs::kShared];
  static_assert(SiteInputs::kOwn <= SiteInputs::kShared);
  inputs.write_shared(values);
  float biases[MeterNetworks::kSiteWidth];
  const Network for_component = network.with_last_inputs(values, SiteInputs::kShared, biases);
  const SiteList& sites = inputs.sites();
  for (int i = 0; i < sites.count; ++i) {
    if (!sites[i].is_noisy()) continue;
    inputs.write_own(i, values);
    // It answers with the log of the site's energy over the noise's, and the log of its mean error.
    float outputs[Network::kOutputs];
    for_component.run(target, values, outputs);
    const float error = std::exp(std::min(outputs[1], 3.0F));
    // Whatever the network makes of a pattern, no shell can hold less than its part of the noise.
    constexpr float kFaintShell = -1.5F;
    constexpr float kShellScatter = 0.5F;
    float picture = std::max(outputs[0], 0.0F);
    for (int shell = 2; shell < kShells; ++shell) {
      if (inputs.floor().traits[shell] > kFaintShell)
        picture = std::max(picture, -values[shell] - kShellScatter);
    }
    readings.values[i] = sites[i].energy - picture;
    // The noise in 256 pixels scatters about its own level, however sure the network is. A regular
    // pattern leaks into every shell, so a site that shows one says next to nothing.
    constexpr float kScatter = 0.02F;
    constexpr float kMostRise = 1.8F;
    const float leak = greatest_rise(values) > kMostRise ? 16 : 0;
    readings.weights[i] = 1 / (kScatter + leak + 2 * error * error);
  }
}

}  // namespace sureband::detail
