// Additive noise from a histogram: its level, and whether it is white.
#include <algorithm>
#include <cmath>

#include "src/noise/fit.h"
#include "src/noise/selection.h"

namespace sureband::detail {
namespace {

// A camera's noise varies over the picture and its flat blocks are the quietest; much of its chroma
// noise is also wider than a block. These make up for that, and were fitted to real photographs.
constexpr float kColouredLumaGain = 1.35F;
constexpr float kColouredChromaGain = 5;

float ramp(float value, float from, float to) {
  return value > from ? std::min((value - from) / (to - from), 1.0F) : 0;
}

// How many times busier than the very flattest blocks the flatter third is. Noise sets a floor
// that blocks crowd against; in a clean picture that is all texture they trail off.
float scatter(const Histogram& histogram, float from) {
  const float skipped = histogram.sum(kCount, 0, from);
  const float blocks = histogram.blocks() - skipped;
  const auto at = [&](float share) { return histogram.position_after(skipped + share * blocks); };
  return std::exp2(((at(0.15F) + at(0.3F)) / 2 - at(0.02F)) / kOctave);
}

struct Bands {
  Bands(const Histogram& histogram, Selection selection) {
    for (int band = 0; band < kBands; ++band) {
      variance[band] = histogram.mean(kFirstExtra + band, selection.from, selection.to);
    }
  }
  [[nodiscard]] float middle() const { return (variance[2] + variance[3] + variance[4]) / 3; }

  float variance[kBands] = {};
};

// The high frequencies' energy, unless the middle ones have less. Then the excess is a fine pattern
// or the picture's own grain, which no white noise accounts for.
float white_variance(const Histogram& histogram, Selection flat) {
  const float high = histogram.mean(kHigh, flat.from, flat.to);
  // Far enough out that the choice of blocks no longer biases the frequencies that it was made on.
  const Selection unbiased{flat.from,
                           std::max(flat.to + kOctave / 2, histogram.position_of(1.5F * high))};
  const Bands bands(histogram, unbiased);
  const float quietest = *std::min_element(bands.variance + 1, bands.variance + kBands);
  // The least of several readings is low by chance, the more so the fewer the blocks.
  const float chance = 1.5F / std::sqrt(histogram.sum(kCount, unbiased.from, unbiased.to));
  return std::min({high, 1.02F * bands.middle(), (1.02F + chance) * quietest});
}

// How much a tilted spectrum looks like a camera's noise and not like the picture, from 0 to 1.
float noise_likeness(const Histogram& histogram, Selection flat, Selection wide, float tilt) {
  // In texture, a busier block is busier at every frequency.
  const float growth =
      histogram.mean(kHigh, wide.from, wide.to) / histogram.mean(kHigh, flat.from, flat.to);
  const float steady = 1 - ramp(growth - std::min(1.1F + 0.135F * tilt, 3.5F), 0, 0.5F);
  const float crowded = 1 - ramp(scatter(histogram, flat.from), 4.8F, 6.2F);
  // Noise falls away gently from the lowest frequencies, where a regular pattern has a peak.
  const Bands bands(histogram, wide);
  const float* const variance = bands.variance;
  const float peak = *std::max_element(variance + 1, variance + kBands);
  const float falling = 1 - ramp(peak / variance[0], 1.05F, 1.35F);
  const float gentle =
      ramp((variance[3] - variance[kBands - 1]) / (peak - variance[kBands - 1]), 0.06F, 0.11F);
  return steady * crowded * falling * gentle;
}

}  // namespace

NoiseProfile fit_additive(const Histogram& histogram, int seen, const NoiseProfile* luma) {
  const bool chroma = luma != nullptr;
  if (!enough_blocks(histogram.blocks(), seen)) return {};
  const Selection flat = select_flat(histogram, start_of_noise(histogram));
  const float white = white_variance(histogram, flat);
  if (!(white > 0)) return {};
  // Coloured noise was chosen by the very frequencies that hold it, so the flattest blocks read
  // low. A wider choice takes in the rest of its pile.
  const Selection wide{flat.from, flat.to + 2 * kOctave};
  // Detail can tilt the flattest blocks' spectrum a little; camera processing tilts it a lot, and
  // all over the picture. Every test is gradual, lest a video flicker between two readings.
  const Bands flattest(histogram, flat);
  const float tilt = (flattest.variance[1] + flattest.variance[2] + flattest.variance[3]) /
                     (3 * histogram.mean(kHigh, flat.from, flat.to));
  const float widespread = ramp(histogram.blocks() / static_cast<float>(seen), 0.3F, 0.5F);
  const float vouched = chroma ? ramp(luma->correlation, 0, 0.3F) : 0;
  const float coloured =
      ramp(tilt, 2.5F, 4) *
      std::max(widespread * noise_likeness(histogram, flat, wide, tilt), vouched);
  NoiseProfile profile{std::sqrt(white)};
  profile.floor = profile.sigma;
  // Where most of a picture is clean, the rest has to look like noise to be taken for it.
  if (coloured == 0) return widespread < 1 && tilt > 1.6F ? NoiseProfile() : profile;

  Bands bands(histogram, wide);
  // The lowest band holds the picture's gradients too.
  bands.variance[0] = std::min(bands.variance[0], (chroma ? 4 : 1.4F) * bands.variance[1]);
  const float gain = chroma ? kColouredChromaGain : kColouredLumaGain;
  for (float& variance : bands.variance) variance = white + coloured * (gain * variance - white);
  profile = NoiseProfile::from_bands(bands.variance);
  profile.floor = std::sqrt(white);
  return profile;
}

}  // namespace sureband::detail
