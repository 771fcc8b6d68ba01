#include "src/meter/spectrum_fit.h"

#include <algorithm>
#include <cmath>

namespace sureband::detail {
namespace {

// The network's outputs. The first kSpectrumKnots correct the logs of the knots.
enum Output {
  kWhiteCorrection = kSpectrumKnots,
  kWhiteness,   // The log of the odds that the noise is white.
  kMargin,      // How far to lower the log of the variance.
  kToneCurve,   // The log of the odds that the noise went through a tone curve.
  kFewPhotons,  // The log of the odds that it is that of a few photons a pixel.
};

float* write_means(const SiteMeans& means, float white, int traits, float* to) {
  *to++ = 3 * means.share;
  *to++ = std::clamp(means.energy - white, -6.0F, 10.0F);
  return std::copy_n(means.traits, traits, to);
}

}  // namespace

void SpectrumQuestion::write_inputs(float* inputs) const {
  std::fill_n(inputs, kInputs, 0.0F);
  float* to = inputs;
  for (const SiteMeans& means : own.classes.means) to = write_means(means, own.white, kTraits, to);
  *to++ = component > 0 ? 1 : 0;
  *to++ = family == Family::yuv ? 1 : 0;
  *to++ = family == Family::bayer ? 1 : 0;
  *to++ = std::log(own.count) - 5;
  *to++ = own.share;
  *to++ = std::clamp(own.reading - own.white, -8.0F, 8.0F);
  *to++ = std::log(own.reading_weight);
  *to++ = std::clamp(contrast - own.white, -4.0F, 14.0F) / 2;
  to = std::copy_n(slopes, 2, to);
  float* last = inputs + kInputs - kEvidenceInputs;
  constexpr float kSlight = 0.1F;
  for (const int index : {SitesByFlatness::kFloor, SitesByFlatness::kFloor + 1})
    *last++ = std::log(kSlight + own.classes.means[index].direction_scatter());
  *last++ = std::log(kSlight + own.evidence.departure);
  *last++ = std::log(kSlight + std::abs(own.classes.floor().traits[kTwistPeakedness]));
  *last = std::log(kSlight + std::abs(own.classes.floor().traits[kStepPeakedness]));
  if (partner == nullptr) return;
  *to++ = 1;
  *to++ = std::clamp(partner->white - own.white, -8.0F, 8.0F);
  to = write_means(partner->classes.floor(), partner->white, kTraits, to);
  write_means(partner->classes.means[SitesByFlatness::kFloor + 2], partner->white, kShells, to);
}

void SpectrumQuestion::write_bases(float* bases) const {
  const SiteMeans& floor = own.classes.floor();
  const auto shell = [&](int index) { return floor.energy + floor.traits[index]; };
  for (int knot = 0; knot < kSpectrumKnots - 2; ++knot) bases[knot] = shell(std::max(knot - 2, 0));
  bases[kSpectrumKnots - 2] = (shell(4) + shell(5)) / 2;
  bases[kSpectrumKnots - 1] = shell(6);
  bases[kSpectrumKnots] = own.white;
}

SpectrumAnswer fit_spectrum(Target target, const Network& network,
                            const SpectrumQuestion& question) {
  if (!question.own.has_noise) return {};
  if (!question.own.needs_network) return {{std::exp(question.own.white / 2)}};
  float values[SpectrumQuestion::kInputs];
  question.write_inputs(values);
  float outputs[Network::kOutputs];
  network.run(target, values, outputs);
  question.write_bases(values);

  // The direct measurement of white noise is finer than the network, so small corrections of it
  // are dropped. It can neither raise a level far, nor take it below the white floor.
  constexpr float kNetworkScatter = 0.02F;
  constexpr float kMostRise = 2;
  // Detail adds less to the high shells than to the low, which limits how much it can explain.
  const float* const traits = question.own.classes.floor().traits;
  const float tilt = std::max(traits[kLowEnergy] - traits[kHighEnergy], 0.0F);
  const float correction = std::max(outputs[kWhiteCorrection], -tilt - kNetworkScatter);
  const Evidence& evidence = question.own.evidence;
  const float white =
      std::max(question.own.white +
                   std::min(correction - std::clamp(correction, -kNetworkScatter, kNetworkScatter),
                            kMostRise),
               std::log(std::max(evidence.white_floor, 1e-37F)));
  // A mosaic's noise is known to be white.
  const float whiteness =
      question.family == Family::bayer ? 1 : std::clamp(0.5F + outputs[kWhiteness] / 3, 0.0F, 1.0F);
  float variance[kSpectrumKnots];
  for (int knot = 0; knot < kSpectrumKnots; ++knot) {
    const float coloured = values[knot] + std::min(outputs[knot], kMostRise);
    variance[knot] = std::exp(whiteness == 1 ? white : coloured + whiteness * (white - coloured));
  }
  // So slight a tilt is within the scatter of the knots.
  constexpr float kFlat = 1.15F;
  const auto [least, most] = std::minmax_element(variance + 2, variance + kSpectrumKnots);
  if (whiteness > 0.5F && *most < kFlat * *least)
    std::fill_n(variance, kSpectrumKnots, std::exp(white));

  // Where the sites may well be texture, too high a level costs far more than too low a one. The
  // margin is fitted to lose the fewest dB on average, and never takes sigma below 1/e of itself.
  constexpr float kMarginScatter = 0.1F;
  constexpr float kWidestMargin = 2;
  const float margin = std::clamp(outputs[kMargin] - kMarginScatter, 0.0F, kWidestMargin);
  SpectrumAnswer answer{NoiseProfile::from_spectrum(variance)};
  evidence.keep_of_doubtful(std::exp(-margin), answer.profile);
  // Each of these changes the picture's brightness, so it starts only at even odds.
  answer.tone_curve = (1 - whiteness) * std::clamp(outputs[kToneCurve] / 2, 0.0F, 1.0F);
  answer.few_photons = std::clamp(outputs[kFewPhotons] / 2, 0.0F, 1.0F);
  return answer;
}

}  // namespace sureband::detail
