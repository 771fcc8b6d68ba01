#include "src/temporal/difference_meter.h"

#include <algorithm>
#include <cmath>

namespace sureband::detail {
namespace {

constexpr float kMemory = 0.8F;       // The share of the confidence that outlasts a frame.
constexpr float kSitesForTrust = 12;  // So many count as much as the single frame's reading.
constexpr float kSudden = 0.15F;      // In the log of a sigma: a change of gain, or a cut.
constexpr float kUsualWaver = 0.03F;
constexpr float kWaversAllowed = 10;

float change_of(const DifferenceSite& site) {
  return (12 * site.change[kFine] + 3 * site.change[kMiddle]) / 15;
}

// Detail that has moved never cancels wholly, and what has changed outright says nothing.
float weight_of(const DifferenceSite& site) {
  const float change = change_of(site);
  if (!site.is_sound || !(change > 0) || change > 1.5F * site.fresh) return 0;
  const float picture = std::max(site.fresh / change - 1, 0.0F) * (site.has_moved ? 1 : 0.1F);
  return 1 / (1 + picture * picture);
}

// Between the middles of the bands, in logs.
float factor_at(const float (&factors)[kDetailBands], float frequency) {
  constexpr float kMiddles[kDetailBands] = {5.5F, 2.8F, 1.2F};
  const int higher = frequency > kMiddles[kMiddle] ? kFine : kMiddle;
  const float share = std::clamp(
      (frequency - kMiddles[higher + 1]) / (kMiddles[higher] - kMiddles[higher + 1]), 0.0F, 1.0F);
  return factors[higher + 1] * std::pow(factors[higher] / factors[higher + 1], share);
}

}  // namespace

void DifferenceMeter::begin_frame() {
  std::fill_n(sites_, kMostStrips * kSitesInStrip, DifferenceSite());
}

// Mismatch only adds, so the mean of the logs is taken again without what lies far above it.
float DifferenceMeter::typical_change() const {
  constexpr int kRounds = 4;
  float typical = INFINITY;
  for (int round = 0; round < kRounds; ++round) {
    float sum = 0;
    float total = 0;
    for (const DifferenceSite& site : sites_) {
      const float weight = weight_of(site);
      if (weight == 0 || change_of(site) > 1.4F * typical) continue;
      sum += weight * std::log(change_of(site));
      total += weight;
    }
    if (total == 0) return 0;
    typical = std::exp(sum / total);
  }
  return typical;
}

// What an eighth of the sites lie below, found by halving.
float DifferenceMeter::least_lasting() const {
  float low = 0;
  float high = 2;
  for (int round = 0; round < 8; ++round) {
    const float middle = (low + high) / 2;
    int balance = 0;
    for (const DifferenceSite& site : sites_) {
      if (site.is_sound) balance += site.lasting < middle ? 7 : -1;
    }
    (balance > 0 ? high : low) = middle;
  }
  return low;
}

// A cut fails to match once. What fails everywhere again is noise that was taken for too little.
void DifferenceMeter::drop_suspects() {
  int balance = 0;
  for (const DifferenceSite& site : sites_) {
    if (site.is_sound) balance += site.is_suspect ? 1 : -1;
  }
  const bool fails_again = balance > 0 && has_failed_;
  has_failed_ = balance > 0;
  for (DifferenceSite& site : sites_) site.is_sound &= fails_again || !site.is_suspect;
}

void DifferenceMeter::end_frame(float sigma) {
  drop_suspects();
  const float typical = typical_change();
  float sums[kDetailBands] = {};
  float total = 0;
  for (const DifferenceSite& site : sites_) {
    const float weight = weight_of(site);
    if (weight == 0 || change_of(site) > 1.6F * typical) continue;
    // A moving object's outline lifts the coarse band alone.
    sums[kCoarse] += weight * std::min(site.change[kCoarse], 4 * site.change[kMiddle]);
    sums[kMiddle] += weight * site.change[kMiddle];
    sums[kFine] += weight * site.change[kFine];
    total += weight;
  }
  if (total == 0) return;
  // After a change of gain, earlier frames count for nothing.
  const float jump = std::log(sums[kFine] / total * sigma * sigma / change_[kFine]) / 2;
  if (!(std::abs(jump) < 2 * kSudden)) confidence_ = last_sigma_ = 0;
  confidence_ = kMemory * confidence_ + total;
  const float share = total / confidence_;
  const auto follow = [&](float& value, float measured) {
    value = (1 - share) * value + share * measured * sigma * sigma;
  };
  for (int band = 0; band < kDetailBands; ++band) follow(change_[band], sums[band] / total);
  follow(lasting_, least_lasting());
}

DifferenceMeter::Verdict DifferenceMeter::judge(const NoiseProfile& single, float doubt,
                                                bool is_given) {
  // A jump in a reading that has been steady and sure is taken as real. Others are not heeded.
  const float jump = std::abs(std::log(single.sigma / last_single_sigma_));
  if (!(jump < kSudden + doubt + kWaversAllowed * waver_)) confidence_ = 0;
  if (std::isfinite(jump)) waver_ += (1 - kMemory) * (std::min(jump, 2 * kSudden) - waver_);
  last_single_sigma_ = single.sigma;
  Verdict verdict{single};
  if (confidence_ == 0) {
    last_sigma_ = 0;
    return verdict;
  }
  const float steadiness = 1 / (1 + waver_ * waver_ / (kUsualWaver * kUsualWaver));
  // A handful of sites may all have failed to match, with none to show it.
  const float evidence = confidence_ * confidence_ / (confidence_ + kSitesForTrust);
  verdict.trust = evidence / (evidence + kSitesForTrust * steadiness);

  // Water and leaves change as noise does, so a rise is believed only so far.
  const float most = std::exp(2 * (0.35F + 2 * doubt + kWaversAllowed * waver_));
  // The plainest sites understate the mean, the more so where a band has few coefficients.
  constexpr float kLastingAllowed[kDetailBands] = {1.25F, 1.5F, 2};
  const NoiseBands bands = bands_of(single);
  const float variance = single.sigma * single.sigma;
  const float shares[kDetailBands] = {bands.fine, bands.middle, bands.coarse};
  const float detail = (12 * bands.fine + 3 * bands.middle) / 15;
  float factors[kDetailBands];
  float fixed[kDetailBands];
  for (int band = 0; band < kDetailBands; ++band) {
    const float changing = std::min(change_[band] / (variance * shares[band]), most);
    fixed[band] =
        verdict.trust *
        std::clamp(1 - changing, 0.0F, kLastingAllowed[band] * lasting_ / (variance * detail));
    factors[band] = std::max(1 + verdict.trust * (changing - 1) + fixed[band], 0.01F);
  }
  const auto overall = [&](const float(&of)[kDetailBands]) {
    return (12 * bands.fine * of[kFine] + 3 * bands.middle * of[kMiddle]) / (15 * detail);
  };
  const float factor = is_given ? 1 : overall(factors);
  constexpr float kLeastChanging = 0.05F;
  verdict.changing = std::max(1 - overall(fixed) / factor, kLeastChanging);
  if (is_given) return verdict;

  // A band departs from the others only by what is more than its scatter.
  constexpr float kScatter[kDetailBands] = {0.05F, 0.15F, 0.3F};
  for (int band = 0; band < kDetailBands; ++band) {
    const float departure = std::log(factors[band] / factor);
    factors[band] =
        factor * std::exp(departure - std::clamp(departure, -kScatter[band], kScatter[band]));
  }
  float spectrum[kSpectrumKnots];
  for (int knot = 0; knot < kSpectrumKnots; ++knot)
    spectrum[knot] = variance * single.spectrum[knot] * factor_at(factors, kKnotFrequencies[knot]);
  verdict.profile = NoiseProfile::from_spectrum(spectrum);
  // Within a band the shape is the single frame's, so a reading that wavers would still show.
  // A large step is no waver, but the differences taking over.
  if (last_sigma_ > 0) {
    const float step = std::log(verdict.profile.sigma / last_sigma_) / kSudden;
    verdict.profile.sigma +=
        (1 - steadiness) * kMemory / (1 + step * step) * (last_sigma_ - verdict.profile.sigma);
  }
  last_sigma_ = verdict.profile.sigma;
  return verdict;
}

}  // namespace sureband::detail
