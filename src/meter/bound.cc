#include "src/meter/bound.h"

#include <algorithm>
#include <cmath>

#include "src/base/ramp.h"

namespace sureband::detail {
namespace {

float excess(float value, float limit) { return std::max(value - limit, 0.0F); }

// The mean deviation of the brightness. Bars and empty margins do not count as picture.
float contrast_of_picture(const SiteList& sites) {
  const auto mean_of = [&](const auto& value) {
    float mean = 0;
    float count = 0;
    for (const Site& site : sites) {
      if (site.is_noisy()) mean += (value(site) - mean) / ++count;
    }
    return mean;
  };
  const float mean = mean_of([](const Site& site) { return site.brightness; });
  return mean_of([&](const Site& site) { return std::abs(site.brightness - mean); });
}

// The part of a contrast that can excuse a departure. No codec works finer than a hundredth of the
// contrast, so anything as faint is relief, as on a near surface in a depth map.
float credit_for(float contrast, float sigma) {
  return std::min(contrast, std::max(200 * sigma - contrast, sigma));
}

// Neighbours differ as they would in white noise of this variance.
float fine_variance(const NoiseProfile& profile) {
  return profile.sigma * profile.sigma * (1 - profile.correlation);
}

// The share of that variance which a site's flattest part allows.
float allowed_share(const Site& site, float variance) {
  const float ceiling = site.has_ceiling() ? std::exp(site.ceiling()) : INFINITY;
  return ceiling < variance ? ceiling / variance : 1;
}

}  // namespace

Evidence::Evidence(const BoundWeights& weights, const SiteMeans& flattest, float sites,
                   float white) {
  const float sampling_error = 1 / std::sqrt(std::max(sites, 1.0F));
  const float* const traits = flattest.traits;
  const float tilt = std::max(traits[kLowEnergy] - traits[kHighEnergy], 0.0F);
  // Photon noise is about white, and skewed: it has a long tail of bright samples. It is peaked by
  // the square of that skew.
  const float skew = std::max(traits[kSkew], 0.0F);
  const float of_photons = 0.13F * skew * skew * ramp(tilt, 1.4F, 0.8F);
  // A site of noise has some direction by chance, and more if it holds fewer independent samples.
  const float by_chance = 0.16F + std::min(0.058F * tilt, 0.18F) + 0.05F * of_photons;
  // A scanning microscope spreads each photon along its row.
  const float smear = std::abs(traits[kDirection]) * ramp(skew, 2, 1);
  // Noise has been through short filters at most, so its spectrum levels out at low frequencies.
  const float climb = std::min(excess(traits[0] - traits[1], 0.2F), excess(tilt, 0.8F));
  departure = excess(std::abs(traits[kStepPeakedness]), of_photons) +
              weights.direction_scatter * excess(flattest.direction_scatter(), by_chance) +
              weights.direction * smear + weights.sameness * excess(0.4F, traits[kSpread]) +
              weights.peak * excess(greatest_rise(traits), 0.6F + sampling_error) +
              weights.steepness * climb;
  departure = std::min(excess(departure, sampling_error), kGreatestDeparture);
  // Lone photons are as peaked and uneven as anything, but nothing else is so white and so skewed.
  departure *= 1 - ramp(tilt, 0.3F, 0.15F) * ramp(skew, 2, 3);
  finest_sigma = std::exp(white / 2);

  // Detail has at least this many times as much energy in one shell as in the next quieter.
  constexpr float kLeastFall = 1.6F;
  float shells[kShells];
  std::copy_n(traits, kShells, shells);
  std::partial_sort(shells + 2, shells + 5, shells + kShells);
  const float last = std::exp(flattest.energy + shells[2]);
  const float fall = excess(std::exp(flattest.energy + shells[3]), last * (1 + sampling_error / 2));
  white_floor = std::min(std::exp(white), excess(last, fall / (kLeastFall - 1)));
  // Thin lines, specks and fine weaves reach the last shell in full, but are not Gaussian there.
  const float peaked =
      2.5F * excess(std::abs(traits[kTwistPeakedness]), 0.6F * of_photons + sampling_error / 2);
  white_floor /= 1 + peaked * peaked;
  // Blades and threads can pass both tests, but seldom leave three shells level.
  firmness = std::max(ramp(departure, kGreatestDeparture, kGreatestDeparture / 2),
                      ramp(shells[4] - shells[2], sampling_error, sampling_error / 2));
}

void Evidence::keep_of_doubtful(float share, NoiseProfile& profile) const {
  if (share >= 1) return;
  float variance[kSpectrumKnots];
  for (int knot = 0; knot < kSpectrumKnots; ++knot) {
    variance[knot] = profile.sigma * profile.sigma * profile.spectrum[knot];
    variance[knot] -= (1 - share) * excess(variance[knot], white_floor);
  }
  profile = NoiseProfile::from_spectrum(variance);
}

void bound_by_likeness(const BoundWeights& weights, const FrameSites& frame,
                       const Evidence* evidence, NoiseProfile* profiles) {
  const bool is_mosaic = frame.family == Family::bayer;
  const float luma_sigma = profiles[0].sigma;
  // Texture is mostly shading, so noise on both axes of colour counts as contrast does.
  const float in_colour = is_mosaic ? 0 : std::min(profiles[1].sigma, profiles[2].sigma);
  const float limit =
      weights.tolerance *
      (credit_for(contrast_of_picture(frame.components[0]), luma_sigma) + in_colour);
  for (int c = 0; c < frame.component_count; ++c) {
    // Chroma goes by the luma, since codecs leave it far from Gaussian and subsampling makes its
    // detail look so. A mosaic has been through neither, so its components speak for themselves.
    const Evidence& lead = evidence[is_mosaic ? c : 0];
    const float doubt = lead.departure * std::max({profiles[c].sigma, is_mosaic ? 0 : luma_sigma,
                                                   lead.finest_sigma});
    if (!(doubt > limit)) continue;
    const float ratio = limit / doubt;
    const float kept_deviation = ratio * ratio * ratio;
    Evidence doubted = evidence[c];
    doubted.white_floor *= std::max(doubted.firmness, ratio * ratio);
    doubted.keep_of_doubtful(kept_deviation * kept_deviation, profiles[c]);
  }
}

void bound_field(const FrameSites& frame, const float* expected, NoiseModel& model) {
  const SiteList& sites = frame.components[0];
  const float variance = fine_variance(model.profiles[0]);
  // The largest share of the expected variance that a site allows: beside each node, and anywhere.
  constexpr float kNoSite = -1;
  float allowed[kFieldNodes][kFieldNodes];
  for (float* row : allowed) std::fill_n(row, kFieldNodes, kNoSite);
  float anywhere = kNoSite;
  for (int i = 0; i < sites.count; ++i) {
    if (!sites[i].is_noisy() && !sites[i].has_ceiling()) continue;
    const float share = allowed_share(sites[i], variance * expected[i]);
    const auto [across, down] = sites.grid.node_before(i);
    for (int corner = 0; corner < 4; ++corner) {
      float& most = allowed[down + corner / 2][across + corner % 2];
      most = std::max(most, share);
    }
    anywhere = std::max(anywhere, share);
  }
  if (anywhere == kNoSite) return;
  for (NoiseProfile& profile : model.profiles) profile.sigma *= std::sqrt(anywhere);
  model.sensor.shot *= anywhere;
  model.sensor.read *= anywhere;
  for (int node = 0; node < kFieldNodes * kFieldNodes && frame.is_finished; ++node) {
    const float share = allowed[node / kFieldNodes][node % kFieldNodes];
    if (share == kNoSite || share == anywhere) continue;
    model.unevenness.field[node / kFieldNodes][node % kFieldNodes] *= share / anywhere;
    model.unevenness.has_field = true;
  }
}

void bound_curve(const SiteList& sites, const float* expected, NoiseModel& model) {
  constexpr float kTolerance = 0.7F;  // In the log of the variance.
  Unevenness& unevenness = model.unevenness;
  const float variance = fine_variance(model.profiles[0]);
  // Over the sites on either side of a knot.
  struct Tally {
    float all = 0;
    float confirming = 0;  // Those that plainly hold the noise that is expected.
    float short_ones = 0;
    float shortfall = 0;     // A sum of logs.
    float most_allowed = 0;  // The largest share of that noise which a site's flattest part allows.
  } tallies[kCurveKnots];
  for (int i = 0; i < sites.count; ++i) {
    if (sites[i].energy == Site::kBlank) continue;
    const float below_model = std::log(variance * expected[i]) - sites[i].energy;
    const int knot = std::min(static_cast<int>(unevenness.axis.position_of(sites[i].brightness)),
                              kCurveKnots - 2);
    for (Tally* tally : {tallies + knot, tallies + knot + 1}) {
      tally->all += 1;
      tally->most_allowed =
          std::max(tally->most_allowed, allowed_share(sites[i], variance * expected[i]));
      if (sites[i].is_plain() && std::abs(below_model) <= kTolerance) tally->confirming += 1;
      if (below_model > kTolerance) tally->short_ones += 1;
      tally->shortfall += excess(below_model, kTolerance);
    }
  }
  for (int knot = 0; knot < kCurveKnots; ++knot) {
    // Where some sites confirm the curve, the others lie in a quiet region, which is for the field.
    // Detail hides the noise in many sites, so a third of them is enough to be believed in full.
    const Tally& tally = tallies[knot];
    const float belief = excess(1, tally.confirming / 3);
    float share = tally.all > 0 ? tally.most_allowed : 1;
    if (tally.short_ones >= 2)
      share = std::min(
          share, std::exp(-belief * tally.shortfall / std::max(tally.short_ones, tally.all / 3)));
    if (share == 1) continue;
    unevenness.curve[knot] *= share;
    unevenness.has_curve = true;
  }
}

}  // namespace sureband::detail
