#include "src/meter/knee.h"

#include <algorithm>
#include <cmath>

#include "src/pixel/basis.h"
#include "src/transform/stabiliser.h"

namespace sureband::detail {
namespace {

float find_knee(const SiteList& sites, float black) {
  constexpr int kStepsInOctave = 4;
  constexpr int kSteps = 8 * kStepsInOctave;
  constexpr float kDrop = 2;  // In the log of the variance.
  constexpr int kReach = 6;   // The steps before a drop that are compared with it.
  constexpr int kQuorum = 3;  // Of sites, on each side of the drop.
  float brightest = black;
  for (const Site& site : sites) {
    if (site.energy != Site::kBlank) brightest = std::max(brightest, site.brightness);
  }
  // Steps of light, from the darkest. Below 0 for a site that says nothing.
  const auto step_of = [&](const Site& site) {
    if (site.energy == Site::kBlank || !(site.brightness > black)) return -1;
    const float octaves = std::log2((brightest - black) / (site.brightness - black));
    return kSteps - 1 - static_cast<int>(std::min(kStepsInOctave * octaves, float{kSteps}));
  };
  // Picture only adds to a site's energy, so the least in each step shows the noise.
  float least[kSteps];
  std::fill_n(least, kSteps, INFINITY);
  for (const Site& site : sites) {
    const int step = step_of(site);
    if (step < 0) continue;
    least[step] = std::min(least[step], site.energy);
  }
  for (int step = kStepsInOctave; step < kSteps; ++step) {
    const float before = *std::min_element(least + std::max(step - kReach, 0), least + step);
    if (before == INFINITY || !(least[step] < before - kDrop)) continue;
    // Texture in the shadows is loud too, so the loud sites must look like noise.
    int loud = 0;
    int quiet = 0;
    float brightest_loud = black;
    float darkest_quiet = INFINITY;
    for (const Site& site : sites) {
      if (step_of(site) >= step && site.energy < before - kDrop) {
        ++quiet;
        darkest_quiet = std::min(darkest_quiet, site.brightness);
      } else if (step_of(site) < step && site.is_plain() && site.energy > least[step] + kDrop) {
        ++loud;
        brightest_loud = std::max(brightest_loud, site.brightness);
      }
    }
    // No linear sensor collects the photons for such a ratio, which settles it without them.
    constexpr float kGreatestSignalToNoise = 400;
    const bool is_too_quiet =
        darkest_quiet - black > kGreatestSignalToNoise * std::exp(least[step] / 2);
    if (quiet < kQuorum || (loud < kQuorum && !is_too_quiet)) continue;
    // The knee lies between the two. Codes crowd just above it, so it is nearer the quiet sites.
    return darkest_quiet -
           std::max((darkest_quiet - brightest_loud) / 4, (darkest_quiet - black) / 8);
  }
  return INFINITY;
}

}  // namespace

float set_aside_above_knee(const FrameSites& frame) {
  const SiteList& greens = frame.components[frame.single_colour()];
  const SiteList& red_and_blue = frame.components[1];
  const float knee = find_knee(greens, frame.sensor_black.value_or(0));
  for (int i = 0; i < greens.count; ++i) {
    const bool is_above = std::max(greens[i].brightness, red_and_blue[i].brightness) > knee;
    for (int c = 0; c < frame.component_count; ++c)
      frame.components[c].sites[i].is_set_aside = is_above;
  }
  return knee;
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
