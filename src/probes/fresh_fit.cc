#include "src/probes/fresh_fit.h"

#include <algorithm>
#include <cmath>
#include <new>

#include "src/noise/sensor_fit.h"
#include "src/pixel/basis.h"
#include "src/pixel/group_rows.h"

namespace sureband::detail {
namespace {

// Products scatter, so a faint band may come out below 0. Its upper bound is held to this share of
// the whole.
constexpr float kFaintest = 1e-4F;

float share_of(const ProbeSet& part, const ProbeSet& whole) {
  return static_cast<float>(part.count()) / static_cast<float>(whole.count());
}

// Sharpening lifts a noise's spectrum toward fine detail, but not far. A greater rise is that of a
// regular pattern which has moved, and the greater it is the less of the band is believed.
void lower_peaks(const Bands& spectrum, FreshComponent& component) {
  constexpr float kMostSharpening = 3;
  float most = INFINITY;
  for (int band = 0; band < kBands; ++band) {
    const float allowed = spectrum.values[band] > most ? most / spectrum.values[band] : 1;
    most = std::min(most, kMostSharpening * spectrum.values[band]);
    float& lower = component.lower.values[band];
    float& upper = component.upper.values[band];
    lower = std::max(allowed * allowed * lower, 0.0F);
    upper = std::max(allowed * allowed * upper, kFaintest * spectrum.mean());
  }
}

// How much more the probes' changes scatter than those of white Gaussian noise would. Motion widens
// the spread above the floor, and clipping that below it, whereas uneven noise widens both.
float find_scatter(const Probes& probes, int c, const LevelMap& map, const LevelMap::OnFloor& floor,
                   float variance) {
  float squares = 0;
  floor.probes.for_each([&](int i) {
    const float residual = probes.reading(c, i).change / variance / map.expected(i) - 1;
    squares += residual * residual;
  });
  const float deviation = std::sqrt(squares / static_cast<float>(floor.probes.count()));
  return std::min((floor.spacing - 1) / (kWhiteSpacing - 1), deviation / kWhiteScatter);
}

[[gnu::noinline]] void fit_bounds(const Probes& probes, int c, const Witnesses& witnesses,
                                  const LevelMap& map, FreshComponent& component) {
  const LevelMap::OnFloor floor = map.on_floor(c);
  ProbeSet with_product;
  float total = 0;
  float total_with_product = 0;
  floor.probes.for_each([&](int i) {
    total += map.expected(i);
    if (!probes.reading(c, i).has_three_frames || !witnesses.settled.has(i)) return;
    with_product.add(i);
    total_with_product += map.expected(i);
  });
  if (total == 0) return;
  component.is_measured = true;
  Bands spectrum;
  Bands curvature;
  floor.probes.for_each([&](int i) {
    const ProbeReading& reading = probes.reading(c, i);
    spectrum.add(reading.spectrum, 1 / total);
    curvature.add(reading.curvature_bound(), 1 / total);
    component.upper.add(reading.upper_bound(), 1 / total);
    if (with_product.has(i) && with_product.count() >= kQuorum)
      component.lower.add(
          reading.lower_bound,
          std::max(1 - witnesses.doubt(reading) / reading.change, 0.0F) / total_with_product);
  });
  lower_peaks(spectrum, component);
  // Bounds that lie far apart show a restless scene. Some of its motion is too erratic to cancel,
  // and that lifts the lower bound too.
  const float calm = std::min(kPlainChange * component.lower.mean() / component.upper.mean(), 1.0F);
  for (int band = 0; band < kBands; ++band) {
    component.lower.values[band] *= calm;
    component.upper.values[band] =
        std::min(component.upper.values[band],
                 std::max(curvature.values[band], kFaintest * spectrum.mean()));
  }
  // Scatter makes fusion slower to see motion, which pays only where the picture moves as one.
  const float scatter = find_scatter(probes, c, map, floor, spectrum.mean());
  component.scatter = 1 + (scatter - 1) * ramp(witnesses.in_step, 0.3F, 0.7F);
}

// Noise that stays in place while the picture moves is in the differences already, so only probes
// at rest count here.
[[gnu::noinline]] void fit_lasting_noise(const Probes& probes, int c, const Witnesses& witnesses,
                                         const LevelMap& map, FreshComponent& component) {
  ProbeValues values;
  witnesses.pool.for_each([&](int i) {
    const ProbeReading& reading = probes.reading(c, i);
    if (reading.change > 0)
      values.add(probes[i].shift == Point() ? reading.lasting_detail / map.expected(i) : 0);
  });
  component.lasting = std::max(values.quantile(kLowQuantile), 0.0F) * kWhiteSpacing * kWhiteSpacing;
  values.clear();
  witnesses.like_floor.for_each([&](int i) {
    const float change = probes.reading(c, i).change;
    if (change > 0 && probes[i].locks > 0)
      values.add(probes[i].shift == Point() ? change / map.expected(i) : 0);
  });
  // Even the uneven noise of a codec that renews every block seldom scatters this far.
  constexpr float kWidestScatter = 12;
  const float usual = std::max(component.upper.mean(), values.median());
  if (values.count() < kQuorum) return;
  component.renewed = witnesses.stillness() *
                      std::max(values.quantile(1 - kLowQuantile) - kWidestScatter * usual, 0.0F);
}

// Chance and repeating patterns lock a few probes, and heavy noise keeps many from locking. So
// trust asks for four things, each by degrees: that a number of the probes which count have
// followed the picture, that a shift explains little of what changes, that the probes with a strong
// picture have mostly locked, and that most probes count.
//
// Noise may also bury the picture, so that nothing locks. A picture that moves too fast to be found
// is seldom white, so white change on which both bounds agree earns half of the trust.
float find_trust(const Probes& probes, const Witnesses& witnesses, const ProbeSet& counted,
                 const FreshComponent& luma) {
  float followed = 0;
  counted.for_each([&](int i) { followed += probes.has_followed(i) ? 1.0F : 0; });
  const float by_locks = std::min({ramp(followed, 0, 2 * kQuorum), witnesses.stillness(),
                                   ramp(probes.locked_share(), 0.2F, 0.55F),
                                   ramp(share_of(counted, witnesses.changed), 0.15F, 0.5F)});
  const bool bounds_agree = luma.upper.mean() < kReadingScatter * luma.lower.mean();
  return std::max(by_locks,
                  bounds_agree ? whiteness(luma.upper.coarse(), luma.upper.fine()) / 2 : 0);
}

// A sensor's noise is alike in every component, so all of them go into one line.
[[gnu::noinline]] SensorModel fit_line(const Probes& probes, const Geometry& geometry, float black,
                                       const LevelMap& map, const ProbeSet& counted,
                                       float variance) {
  const int components = filtered_components(geometry);
  const float weight = static_cast<float>(components) / (kWhiteScatter * kWhiteScatter);
  SensorFit line(black, variance);
  for (int round = 0; round < SensorFit::kRounds; ++round) {
    counted.for_each([&](int i) {
      float change = 0;
      for (int c = 0; c < components; ++c) change += probes.reading(c, i).change;
      line.add(probes.reading(0, i).mean / grey_gain(geometry.family, RgbLuma::weighted),
               change / static_cast<float>(components) / map.field(i), weight);
    });
    line.end_round();
  }
  return line.scaled_to(1);
}

// From the second difference of the probes' means, in which smooth motion cancels. The light
// changes most probes at once, and other motion only some, so the median is taken.
[[gnu::noinline]] float find_flicker(const Probes& probes, const LevelMap& map,
                                     const ProbeSet& counted, float coarsest_noise) {
  // Noise alone gives a median of 0.45 of its variance. This is four standard errors more.
  const float by_chance = 0.45F + 4.2F / std::sqrt(static_cast<float>(counted.count()));
  ProbeValues excess;
  counted.for_each([&](int i) {
    const float swing = probes.reading(0, i).swing;
    const float of_noise = coarsest_noise * map.expected(i) / kSquareSamples;
    excess.add(std::max(swing * swing / 6 - by_chance * of_noise, 0.0F));
  });
  // Three medians are about two standard deviations.
  return 3 * std::sqrt(excess.median());
}

// The step in brightness that seven probes in ten have made. Noise and motion step both ways.
[[gnu::noinline]] float find_fade(const Probes& probes, const ProbeSet& counted) {
  ProbeValues steps;
  counted.for_each([&](int i) { steps.add(probes.reading(0, i).step); });
  return std::max({steps.quantile(0.3F), -steps.quantile(0.7F), 0.0F});
}

// The filters look the curve up by the mean of a bin, which is itself noisy. Where photons are few,
// a bin that reads dark is more likely unlucky than dark, so each knot is read further up.
void allow_for_noisy_brightness(float sigma, Unevenness& unevenness) {
  for (int knot = 0; knot < kCurveKnots; ++knot) {
    float& factor = unevenness.curve[knot];
    const float brightness = unevenness.axis.brightness_at(knot);
    for (int round = 0; round < 2; ++round)
      factor = std::max(factor, unevenness.curve_at(brightness + sigma * std::sqrt(factor) / 2));
  }
}

// A mosaic's noise is white, so the fine half of the spectrum shows it, whatever the other holds.
void whiten(Bands& bands) {
  std::fill_n(bands.values, kBands, std::min(bands.mean(), kReadingScatter * bands.fine()));
}

}  // namespace

void fit_fresh_noise(const Probes& probes, const Geometry& geometry, const FreshRequest& request,
                     LevelMap& map, FreshNoise& fresh) {
  new (&fresh) FreshNoise();  // In place, to spare the stack a copy.
  fresh.is_cut = probes.is_cut();
  const int components = filtered_components(geometry);
  // Some samples of a probe are brighter than their mean, as a mosaic's greens are.
  const Witnesses witnesses(probes,
                            0.7F * request.knee * grey_gain(geometry.family, RgbLuma::weighted));
  // A picture that moves and stays exactly the same has no noise.
  const bool is_clean = witnesses.silent.count() >= kQuorum && !(probes.camera_shift() == Point());
  for (int c = 0; c < components; ++c) {
    fresh.components[c].detail_floor = probes.detail_floor(c);
    fresh.components[c].is_measured = is_clean;
  }
  if (witnesses.pool.count() < kQuorum) return;

  map.fit(probes, witnesses, fresh.unevenness);
  for (int c = 0; c < components; ++c) {
    fit_bounds(probes, c, witnesses, map, fresh.components[c]);
    fit_lasting_noise(probes, c, witnesses, map, fresh.components[c]);
  }
  const ProbeSet counted = map.on_floor(0).probes;
  fresh.covers_frame = 4 * witnesses.silent.count() < witnesses.changed.count();
  // A codec that repeats blocks exactly repeats their noise too, so the frames then set no bound.
  if (!fresh.covers_frame && probes.camera_shift() == Point()) {
    for (FreshComponent& component : fresh.components) component.is_measured = false;
  }
  fresh.trust =
      fresh.covers_frame ? find_trust(probes, witnesses, counted, fresh.components[0]) : 0;

  const Bands& upper = fresh.components[0].upper;
  const float sigma = std::sqrt(upper.mean());
  // A cut changes the means too, but it parts the bounds and leaves nothing locked.
  if (fresh.trust > 0 || upper.mean() < kPlainChange * fresh.components[0].lower.mean())
    fresh.flicker = find_flicker(probes, map, counted, std::max(upper.at_knot(0), upper.mean()));
  fresh.fade = find_fade(probes, counted);
  if (request.sensor_black && sigma > 0) {
    fresh.line = fit_line(probes, geometry, *request.sensor_black, map, counted, upper.mean());
    fresh.unevenness.has_curve = false;
    std::fill_n(fresh.unevenness.curve, kCurveKnots, 1.0F);
  }
  if (request.sensor_black && geometry.family == Family::bayer) {
    for (FreshComponent& component : fresh.components) {
      whiten(component.lower);
      whiten(component.upper);
    }
  }
  allow_for_noisy_brightness(sigma, fresh.unevenness);
}

}  // namespace sureband::detail
