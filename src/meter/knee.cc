#include "src/meter/knee.h"

#include <algorithm>
#include <cmath>
#include <optional>

#include "src/pixel/basis.h"
#include "src/transform/stabiliser.h"

namespace sureband::detail {
namespace {

// Logs of variances. Sites of like noise differ by less than the first, and a knee makes the
// second.
constexpr float kAlike = 1.1F;
constexpr float kDrop = 1.5F;
constexpr int kSitesOnEachSide = 2;

struct ShownNoise {
  float energy = -INFINITY;
  float light = 0;  // Above black, at the brightest site that shows it.
};

// Picture only adds to a site's energy, so the least in the octave of light below `top` bounds the
// noise there. It is the noise, if sites near that least hold nothing else.
std::optional<ShownNoise> noise_in_octave(const FrameSites& frame, float black, float top) {
  const SiteList& greens = frame.components[frame.single_colour()];
  const auto is_in_octave = [&](const Site& site) {
    return site.brightness - black > top / 2 && site.brightness - black <= top && site.is_noisy();
  };
  ShownNoise noise{INFINITY};
  for (const Site& site : greens) {
    if (is_in_octave(site)) noise.energy = std::min(noise.energy, site.energy);
  }
  int noise_alone = 0;
  for (int i = 0; i < greens.count; ++i) {
    const Site& site = greens[i];
    // Texture can look plain in a difference of colours, but puts far more energy into the luma.
    if (!is_in_octave(site) || !site.is_plain() || site.energy > noise.energy + kAlike ||
        frame.components[0][i].energy > site.energy + kAlike / 2)
      continue;
    ++noise_alone;
    noise.light = std::max(noise.light, site.brightness - black);
  }
  return noise_alone >= kSitesOnEachSide ? std::optional(noise) : std::nullopt;
}

// Follows the noise up through the eight brightest octaves, a quarter of one at a time. A gradual
// fall, as a logarithm gives, is left to the measured curve.
float find_knee(const FrameSites& frame) {
  const SiteList& greens = frame.components[frame.single_colour()];
  const float black = frame.sensor_black.value_or(0);
  float brightest = 0;
  for (const Site& site : greens) {
    if (site.is_noisy()) brightest = std::max(brightest, site.brightness - black);
  }
  ShownNoise shown;
  for (int steps_left = 32; steps_left >= 0; --steps_left) {
    const float top = brightest * std::exp2(static_cast<float>(steps_left) / -4);
    int quiet = 0;
    float darkest_quiet = INFINITY;
    for (const Site& site : greens) {
      const float light = site.brightness - black;
      if (!site.is_noisy() || site.energy > shown.energy - kDrop || light <= shown.light ||
          light > top)
        continue;
      ++quiet;
      darkest_quiet = std::min(darkest_quiet, light);
    }
    // The knee lies between the two. Codes crowd just above it, so it is nearer the quiet sites.
    if (quiet >= kSitesOnEachSide)
      return black + darkest_quiet - std::max((darkest_quiet - shown.light) / 4, darkest_quiet / 8);
    shown = noise_in_octave(frame, black, top).value_or(shown);
  }
  return INFINITY;
}

}  // namespace

float set_aside_above_knee(const FrameSites& frame) {
  const SiteList& greens = frame.components[frame.single_colour()];
  const SiteList& red_and_blue = frame.components[1];
  const auto set_aside_above = [&](float value) {
    for (int i = 0; i < greens.count; ++i) {
      const bool is_above = std::max(greens[i].brightness, red_and_blue[i].brightness) > value;
      for (int c = 0; c < frame.component_count; ++c)
        frame.components[c].sites[i].is_set_aside = is_above;
    }
    return value;
  };
  set_aside_above(INFINITY);  // A streamed frame's sites are fitted again and again.
  return set_aside_above(find_knee(frame));
}

float find_unconfirmed_highlights(const FrameSites& frame, const float* variances) {
  if (frame.full_scale == 0) return INFINITY;  // Floats have no need of companding.
  const SiteList& greens = frame.components[frame.single_colour()];
  const float black = frame.sensor_black.value_or(0);
  // Sensors keep at least an eighth of their codes for the shadows.
  float light = (frame.full_scale - black) / 8;
  for (int i = 0; i < greens.count; ++i) {
    const Site& site = greens[i];
    // A site's samples reach somewhat above their mean.
    if (site.is_noisy() && site.is_plain() && site.energy < std::log(variances[i]) + kDrop)
      light = std::max(light, 1.25F * (site.brightness - black));
  }
  // Detail has the same contrast in any light, unless it has been companded.
  float faintest_below = INFINITY;
  float faintest_above = INFINITY;
  for (const Site& site : greens) {
    const float own = site.brightness - black;
    if (!site.is_noisy() || !(own > 0)) continue;
    float& faintest = own > light ? faintest_above : faintest_below;
    faintest = std::min(faintest, site.energy - 2 * std::log(own));
  }
  const bool is_faint = faintest_below < INFINITY && faintest_above < faintest_below - kAlike;
  return is_faint || !frame.is_finished ? black + light : INFINITY;
}

void fade_toward_knee(NoiseModel& model) {
  // Beside a line, a curve is a function of the stabilised luma.
  const SensorModel& sensor = model.sensor;
  const float light = model.knee - sensor.black;
  const float stabilised = 2 * light / (sensor.sigma_at(light) + Stabiliser::root_of(sensor));
  Unevenness& unevenness = model.unevenness;
  unevenness.has_curve = true;
  unevenness.axis = BrightnessAxis::between(0, grey_gain(Family::bayer, {}) * stabilised);
  // Greens are about twice as bright as the rest, so the fall begins at half of the knee's light,
  // which is where the knot before the top one lies.
  constexpr float kShareLeft = 0.25F;
  std::fill(unevenness.curve + BrightnessAxis::kTopKnot, unevenness.curve + kCurveKnots,
            kShareLeft);
}

}  // namespace sureband::detail
