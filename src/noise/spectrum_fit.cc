#include "src/noise/spectrum_fit.h"

#include <algorithm>
#include <cmath>

namespace sureband::detail {
namespace {

// The first kSpectrumKnots correct the knots' logs.
enum Output { kWhiteCorrection = kSpectrumKnots, kWhiteness, kDoubt };

constexpr int kPileFigures = kTraits + 2;
constexpr int kInputs = Piles::kCount * kPileFigures + Outline::kFigures + 10;
// What the corrections are added to: each knot's direct measurement, and the white one.
constexpr int kBases = kSpectrumKnots + 1;

float* write_pile(const Pile& pile, float white, int traits, float* to) {
  *to++ = 3 * pile.share;
  *to++ = std::clamp(pile.energy - white, -6.0F, 10.0F);
  return std::copy_n(pile.traits, traits, to);
}

void write_inputs(const SpectrumQuestion& question, const Piles& piles, float* to) {
  const float white = question.own->white;
  for (const Pile& pile : piles.piles) to = write_pile(pile, white, kTraits, to);
  const Outline& partner = *question.partner;
  to = std::copy_n(partner.figures, Outline::kFigures, to);
  const SiteList& list = question.sites.list;
  const auto noisy = static_cast<float>(question.sites.count());
  *to++ = partner.has_noise ? 1 : 0;
  *to++ = partner.has_noise ? std::clamp(partner.white - white, -8.0F, 8.0F) : 0;
  *to++ = question.component > 0 ? 1 : 0;
  *to++ = question.family == Family::yuv ? 1 : 0;
  *to++ = question.family == Family::bayer ? 1 : 0;
  *to++ = std::log(noisy) - 5;
  *to++ = noisy / static_cast<float>(list.count);
  *to++ = std::clamp(question.reading - white, -8.0F, 8.0F);
  *to++ = std::log(question.reading_weight);
  *to = std::clamp(question.contrast - white, -4.0F, 14.0F) / 2;
}

void write_bases(const Pile& floor, float white, float* bases) {
  const auto shell = [&](int index) { return floor.energy + floor.traits[index]; };
  for (int knot = 0; knot < kSpectrumKnots - 2; ++knot) bases[knot] = shell(std::max(knot - 2, 0));
  bases[kSpectrumKnots - 2] = (shell(4) + shell(5)) / 2;
  bases[kSpectrumKnots - 1] = shell(6);
  bases[kSpectrumKnots] = white;
}

}  // namespace

Outline outline_of(const EvenedSites& sites) {
  // Fewer noisy sites than this cannot speak for a picture.
  const int noisy = EvenedSites{sites.list}.count();
  if (sites.count() == 0 || 25 * noisy < sites.list.count) return {};
  const Piles piles(sites);
  constexpr float kMostSharpening = 1.2F;
  Outline outline{true, shows_pattern(piles.piles[Piles::kFloor].traits, kMostSharpening),
                  measure_white(sites)};
  float* const rest =
      write_pile(piles.piles[Piles::kFloor], outline.white, kTraits, outline.figures);
  write_pile(piles.piles[Piles::kFloor + 2], outline.white, kShells, rest);
  return outline;
}

SpectrumAnswer fit_spectrum(Target target, const MeterNetworks& networks,
                            const SpectrumQuestion& question) {
  float values[kInputs + kBases];
  float* const bases = values + kInputs;
  const Piles piles(question.sites);
  write_inputs(question, piles, values);
  write_bases(piles.piles[Piles::kFloor], question.own->white, bases);
  networks.observer.tell(Observer::Topic::spectrum, question.component, 0, values,
                         kInputs + kBases);
  float outputs[Network::kOutputs];
  networks.spectrum.run(target, values, outputs);

  // The direct measurement of white noise is finer than the network, so small corrections of it
  // are dropped. On input unlike any that it has seen, the network cannot raise a level far.
  constexpr float kNetworkScatter = 0.03F;
  constexpr float kMostRise = 2;
  constexpr float kMostWhiteRise = 0.2F;
  const float correction = outputs[kWhiteCorrection];
  const float white =
      question.own->white +
      std::min(correction - std::clamp(correction, -kNetworkScatter, kNetworkScatter),
               kMostWhiteRise);
  const float whiteness = std::clamp(0.5F + outputs[kWhiteness] / 3, 0.0F, 1.0F);
  float variance[kSpectrumKnots];
  for (int knot = 0; knot < kSpectrumKnots; ++knot) {
    const float coloured = bases[knot] + std::min(outputs[knot], kMostRise);
    variance[knot] = std::exp(whiteness == 1 ? white : coloured + whiteness * (white - coloured));
  }
  // So slight a tilt is within the scatter of the knots.
  constexpr float kFlat = 1.15F;
  const auto [least, most] = std::minmax_element(variance + 2, variance + kSpectrumKnots);
  if (whiteness > 0.5F && *most < kFlat * *least)
    std::fill_n(variance, kSpectrumKnots, std::exp(white));
  // The network gives the log of the mean error of the log of the variance.
  constexpr float kUsualError = 0.04F;
  const float error = std::exp(std::min(outputs[kDoubt], 1.0F));
  const float doubt = std::max(error - kUsualError, 0.0F) / 2;
  // Too high a level costs far more than too low a one, and great doubt most often means texture.
  constexpr float kWidestMargin = 1.4F;
  const float excess = std::max(doubt - 0.1F, 0.0F);
  const float margin = std::min(2 * excess + 25 * excess * excess, kWidestMargin);
  NoiseProfile profile = NoiseProfile::from_spectrum(variance);
  profile.sigma *= std::exp(-margin);
  return {profile, std::exp(white - 2 * margin), doubt};
}

}  // namespace sureband::detail
