#include "src/meter/flatness.h"

#include <algorithm>
#include <cmath>

namespace sureband::detail {
namespace {

// The 8th percentile of a log over the sites that count, from a histogram.
template <typename Value>
float floor_of(const EvenedSites& sites, const Value& value) {
  const SiteList& list = sites.list;
  constexpr float kFlattestShare = 0.08F;
  constexpr int kSteps = 96;
  constexpr float kStep = 0.125F;
  float least = INFINITY;
  for (int i = 0; i < list.count; ++i) {
    if (sites.counts(i)) least = std::min(least, value(i));
  }
  float counts[kSteps + 1] = {};
  for (int i = 0; i < list.count; ++i) {
    if (!sites.counts(i)) continue;
    const float position = std::min((value(i) - least) / kStep, kSteps - 1.0F);
    const int step = static_cast<int>(position);
    counts[step] += 1 - (position - static_cast<float>(step));
    counts[step + 1] += position - static_cast<float>(step);
  }
  // Empty steps count a little too, so that the result crosses a gap gradually.
  constexpr float kPadding = 0.05F;
  float wanted = kFlattestShare * static_cast<float>(sites.count());
  int step = 0;
  for (; step < kSteps && counts[step] + kPadding < wanted; ++step)
    wanted -= counts[step] + kPadding;
  return least + kStep * (static_cast<float>(step) + wanted / (counts[step] + kPadding));
}

}  // namespace

float SiteMeans::direction_scatter() const {
  return std::sqrt(std::max(squared_direction - traits[kDirection] * traits[kDirection], 0.0F));
}

int EvenedSites::count() const {
  int total = 0;
  for (int i = 0; i < list.count; ++i) total += counts(i) ? 1 : 0;
  return total;
}

SitesByFlatness::SitesByFlatness(const EvenedSites& sites) {
  const SiteList& list = sites.list;
  const auto busyness = [&](int i) {
    return sites.energy(i) +
           (list[i].trait(0) + list[i].trait(1) + list[i].trait(2) + list[i].trait(3)) / 4;
  };
  const float floor = floor_of(sites, busyness);
  // A site is shared between the two classes whose centres it lies between. They are logs of
  // energy over the floor's.
  static constexpr float kCentres[kCount] = {-0.8F, 0, 0.5F, 1.2F, 2.6F};
  const auto add = [](SiteMeans& sums, float weight, float energy, float squared_direction,
                      const auto& trait) {
    sums.share += weight;
    sums.energy += weight * energy;
    sums.squared_direction += weight * squared_direction;
    for (int t = 0; t < kTraits; ++t) sums.traits[t] += weight * trait(t);
  };
  for (int i = 0; i < list.count; ++i) {
    if (!sites.counts(i)) continue;
    const float lift = busyness(i) - floor;
    int upper = 1;
    while (upper < kCount - 1 && kCentres[upper] < lift) ++upper;
    const float share = std::clamp(
        (lift - kCentres[upper - 1]) / (kCentres[upper] - kCentres[upper - 1]), 0.0F, 1.0F);
    const auto trait = [&](int t) { return list[i].trait(t); };
    const float slant = static_cast<float>(list[i].slant) / Site::kTraitCodes;
    const float direction = trait(kDirection) * trait(kDirection) + slant * slant;
    add(means[upper], share, sites.energy(i) - floor, direction, trait);
    add(means[upper - 1], 1 - share, sites.energy(i) - floor, direction, trait);
  }
  // Each class also gets one site like its neighbour on the floor's side, so that none is empty.
  const auto noisy = static_cast<float>(sites.count());
  for (const int index : {kFloor, 0, 2, 3, 4}) {
    SiteMeans& sums = means[index];
    const float share = sums.share / noisy;
    if (index != kFloor) {
      const SiteMeans& other = means[index == 0 ? kFloor : index - 1];
      add(sums, 1, other.energy - floor, other.squared_direction,
          [&](int t) { return other.traits[t]; });
    }
    const float scale = 1 / std::max(sums.share, 1e-6F);
    sums.energy = floor + sums.energy * scale;
    sums.squared_direction *= scale;
    for (float& trait : sums.traits) trait *= scale;
    sums.share = share;
  }
}

void drop_quiet_sites(const SiteList& list) {
  constexpr float kGap = 3.2F;  // Five times in sigma.
  const auto is_plain = [](const Site& site) { return site.is_noisy() && site.is_plain(); };
  const auto count_between = [&](float low, float high, bool only_plain) {
    return std::count_if(list.begin(), list.end(), [&](const Site& site) {
      return (only_plain ? is_plain(site) : site.is_noisy()) && site.energy >= low &&
             site.energy < high;
    });
  };
  float least = INFINITY;
  for (const Site& site : list) least = site.is_noisy() ? std::min(least, site.energy) : least;
  float sum = 0;
  int mass = 0;
  for (const Site& site : list) {
    if (!is_plain(site) || site.energy < least + kGap) continue;
    sum += site.energy;
    ++mass;
  }
  if (7 * mass < list.count) return;
  const float level = sum / static_cast<float>(mass);
  if (2 * count_between(level - kGap, level - 0.5F, false) >
      count_between(level - 0.5F, level + 0.5F, true))
    return;
  for (int i = 0; i < list.count; ++i) {
    if (list[i].is_noisy() && list[i].energy < level - 0.5F) list.sites[i].is_set_aside = true;
  }
}

float greatest_rise(const float* shells) {
  float least = shells[0];
  float rise = 0;
  for (int shell = 1; shell < kShells; ++shell) {
    rise = std::max(rise, shells[shell] - least);
    least = std::min(least, shells[shell]);
  }
  return rise;
}

float measure_white(const EvenedSites& sites) {
  const SiteList& list = sites.list;
  const auto low = [&](int i) {
    // Far more energy high than low is a fine pattern, and no kind of noise.
    constexpr float kMostTilt = 0.9F;
    return sites.energy(i) +
           std::max(list[i].trait(kLowEnergy), list[i].trait(kHighEnergy) - kMostTilt);
  };
  const float floor = floor_of(sites, low);
  // Writes the log of the mean energy in each of `count` traits, over the sites whose low
  // frequencies are below `limit`. Returns how many sites those are.
  const auto log_means = [&](float limit, int first, int count, float* means) {
    constexpr float kSoftness = 0.16F;
    float chosen = 0;
    std::fill_n(means, count, 0.0F);
    for (int i = 0; i < list.count; ++i) {
      const float weight =
          sites.counts(i) ? std::min(0.5F + (limit - low(i)) / kSoftness, 1.0F) : 0;
      if (weight <= 0) continue;
      chosen += weight;
      for (int t = 0; t < count; ++t)
        means[t] += weight * std::exp(sites.energy(i) + list[i].trait(first + t) - floor);
    }
    for (int t = 0; t < count; ++t) means[t] = floor + std::log(means[t] / chosen);
    return chosen;
  };
  float high = floor;
  for (int round = 0; round < 3; ++round) log_means(std::max(floor, high), kHighEnergy, 1, &high);
  // If another shell is quieter, the excess is a fine pattern. The limit is far enough out not to
  // bias the shells that it applies to, and the least of several readings is low by chance.
  float shells[kShells];
  const float chosen = log_means(std::max(floor, high) + 0.3F, 0, kShells, shells);
  const float quietest = *std::min_element(shells + 2, shells + kShells);
  return std::min(high, quietest + 0.02F + 0.45F / std::sqrt(chosen));
}

}  // namespace sureband::detail
