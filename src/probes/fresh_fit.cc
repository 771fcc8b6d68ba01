#include "src/probes/fresh_fit.h"

#include <algorithm>
#include <cmath>

#include "src/pixel/group_rows.h"
#include "src/probes/stillness.h"

namespace sureband::detail {
namespace {

// Weighted least squares for y = intercept + slope * x, by running means.
struct Line {
  void add(float x, float y, float weight) {
    const float share = weight / (total + weight);
    xx += total * share * (x - mean_x) * (x - mean_x);
    xy += total * share * (x - mean_x) * (y - mean_y);
    mean_x += share * (x - mean_x);
    mean_y += share * (y - mean_y);
    total += weight;
  }
  [[nodiscard]] float slope() const { return xx > 0 ? xy / xx : 0; }

  float total = 0, mean_x = 0, mean_y = 0, xx = 0, xy = 0;
};

bool is_flat(const float* values, int count, float ratio) {
  const auto [least, most] = std::minmax_element(values, values + count);
  return *most < ratio * *least;
}

class Fit {
 public:
  Fit(const Probes& probes, const Geometry& geometry, NoiseModel& model, FreshTraits& traits)
      : probes_(probes), geometry_(geometry), model_(model), traits_(traits), stillness_(probes) {}

  bool run(std::optional<float> sensor_black);

 private:
  // The steps are not inlined, so that their arrays do not share the stack at once.
  [[gnu::noinline]] void find_floor_curve();
  [[gnu::noinline]] ProbeSet on_floor(int c);
  void refine_curve(const ProbeSet& counted);
  void fit_field(const ProbeSet& counted);
  [[gnu::noinline]] void fit_component(int c, const ProbeSet& counted);
  void fit_sensor(float black, const ProbeSet& counted);
  [[gnu::noinline]] float flicker(const ProbeSet& counted) const;

  [[nodiscard]] float change(int c, int i) const { return probes_.reading(c, i).change; }
  [[nodiscard]] float position(int i) const {
    return model_.unevenness.axis.position_of(probes_.scene(i).brightness);
  }
  [[nodiscard]] float field(int i) const {
    return corner_rise_ == 0 ? 1 : 1 + corner_rise_ * (probes_.squared_radius(i) - mean_radius_);
  }
  void update_expected() {
    for (int i = 0; i < probes_.count(); ++i) {
      expected_[i] = model_.unevenness.curve_at(probes_.scene(i).brightness) * field(i);
    }
  }

  const Probes& probes_;
  const Geometry& geometry_;
  NoiseModel& model_;
  FreshTraits& traits_;
  const Stillness stillness_;
  float corner_rise_ = 0;             // Of the field, from the middle to a corner. It is 1 at
  float mean_radius_ = 0;             // this squared radius.
  float expected_[kMostProbes] = {};  // The curve times the field, at each probe.
};

// Until fit_component() has taken the level out of it, the curve holds variances.
void Fit::find_floor_curve() {
  float* const curve = model_.unevenness.curve;
  float positions[kMostProbes];
  float darkest = INFINITY;
  float brightest = -INFINITY;
  stillness_.still_probes().for_each([&](int i) {
    darkest = std::min(darkest, probes_.scene(i).brightness);
    brightest = std::max(brightest, probes_.scene(i).brightness);
  });
  model_.unevenness.axis = BrightnessAxis::between(darkest, brightest);
  stillness_.still_probes().for_each([&](int i) { positions[i] = position(i); });
  for (int knot = 0; knot < kCurveKnots; ++knot) {
    for (int reach = 1; reach <= kCurveKnots; ++reach) {
      ProbeValues near;
      stillness_.still_probes().for_each([&](int i) {
        if (std::abs(positions[i] - static_cast<float>(knot)) < static_cast<float>(reach))
          near.add(change(0, i));
      });
      curve[knot] = near.quantile(kFloorQuantile);
      if (near.count() >= kQuorum) break;
    }
    // No camera's variance grows faster than the light, which is the square of the knot's number.
    // Flames and sparkling water have the bright end to themselves, and would seem to.
    if (knot > 2) {
      const auto growth = static_cast<float>(knot) / static_cast<float>(knot - 1);
      curve[knot] = std::min(curve[knot], curve[knot - 1] * growth * growth);
    }
  }
  update_expected();
}

// The spread below the floor is the noise's own, and says how far above it noise may reach.
ProbeSet Fit::on_floor(int c) {
  ProbeValues ratios;
  stillness_.still_probes().for_each([&](int i) {
    if (change(c, i) > 0) ratios.add(change(c, i) / expected_[i]);
  });
  ProbeSet counted;
  const Floor floor = ratios.floor();
  if (floor.level == 0) return counted;
  const float spacing = std::clamp(floor.spacing, kWhiteSpacing, 2.5F);
  traits_.scatter[c] = (spacing - 1) / (kWhiteSpacing - 1);
  const float reach = floor.level * spacing * spacing * spacing;
  stillness_.still_probes().for_each([&](int i) {
    if (change(c, i) > 0 && change(c, i) < reach * expected_[i]) counted.add(i);
  });
  return counted;
}

// From the quantile to the mean. A knot with few probes leans on the mean of them all.
void Fit::refine_curve(const ProbeSet& counted) {
  float sums[kCurveKnots + 1] = {};
  float weights[kCurveKnots + 1] = {};
  float overall = 0;
  counted.for_each([&](int i) {
    const float ratio = change(0, i) / expected_[i];
    const float place = position(i);
    const int below = static_cast<int>(place);
    const float beyond = place - static_cast<float>(below);
    sums[below] += (1 - beyond) * ratio;
    weights[below] += 1 - beyond;
    sums[below + 1] += beyond * ratio;
    weights[below + 1] += beyond;
    overall += ratio / static_cast<float>(counted.count());
  });
  Unevenness& unevenness = model_.unevenness;
  for (int knot = 0; knot < kCurveKnots; ++knot)
    unevenness.curve[knot] *= (sums[knot] + kQuorum * overall) / (weights[knot] + kQuorum);
  update_expected();
}

// Lens shading raises the noise with the square of the distance from the middle.
void Fit::fit_field(const ProbeSet& counted) {
  Line line;
  counted.for_each(
      [&](int i) { line.add(probes_.squared_radius(i), change(0, i) / expected_[i], 1); });
  float squares = 0;
  counted.for_each([&](int i) {
    const float residual = change(0, i) / expected_[i] - line.mean_y;
    squares += residual * residual;
  });
  // It must lie three standard errors above zero.
  if (line.xy <= 0 || line.slope() * line.xy * line.total < 9 * squares) return;
  mean_radius_ = line.mean_x;
  corner_rise_ = std::min(line.slope() / line.mean_y, 0.75F / mean_radius_);
  Unevenness& unevenness = model_.unevenness;
  unevenness.has_field = true;
  const auto width = static_cast<float>(geometry_.width);
  const auto height = static_cast<float>(geometry_.height);
  for (int node = 0; node < kFieldNodes * kFieldNodes; ++node) {
    const int down = node / kFieldNodes;
    const int across = node % kFieldNodes;
    const float x = width * (static_cast<float>(2 * across) / (kFieldNodes - 1) - 1);
    const float y = height * (static_cast<float>(2 * down) / (kFieldNodes - 1) - 1);
    unevenness.field[down][across] =
        1 + corner_rise_ * ((x * x + y * y) / (width * width + height * height) - mean_radius_);
  }
  update_expected();
}

// `expected_` has a mean of 1 by now.
void Fit::fit_component(int c, const ProbeSet& counted) {
  if (counted.count() == 0) return;
  const auto count = static_cast<float>(counted.count());
  float spectrum[kSpectrumKnots] = {};
  float variance = 0;
  ProbeValues lasting;
  counted.for_each([&](int i) {
    const ProbeReading& reading = probes_.reading(c, i);
    const float weight = 1 / (expected_[i] * count);
    for (int knot = 0; knot < kProbeKnots; ++knot)
      spectrum[kFirstProbeKnot + knot] += weight * reading.spectrum[knot];
    variance += weight * reading.change;
    lasting.add(reading.lasting_detail / expected_[i]);
  });
  float squares = 0;
  counted.for_each([&](int i) {
    const float residual = change(c, i) / expected_[i] / variance - 1;
    squares += residual * residual / count;
  });
  // Motion widens the spread above the floor, and clipping that below it. Noise widens both.
  // Where many probes are seen to move, faint motion has widened the others' too.
  const float excess = std::min(traits_.scatter[c], std::sqrt(squares) / kWhiteScatter) - 1;
  traits_.scatter[c] = 1 + excess * stillness_.calm_share();
  traits_.lasting[c] =
      std::max(lasting.quantile(kLowQuantile), 0.0F) * kWhiteSpacing * kWhiteSpacing;

  // Flicker hides the lowest frequencies, so the spectrum's slope is carried on to them. It levels
  // off, as that of any noise of a limited reach does.
  const float slope = std::sqrt(std::max(spectrum[2] / spectrum[3], 1.0F));
  spectrum[0] = spectrum[1] = spectrum[2] * (std::isfinite(slope) ? slope : 1);
  if (is_flat(spectrum + kFirstProbeKnot, kProbeKnots, kReadingScatter * kReadingScatter))
    std::fill_n(spectrum, kSpectrumKnots, variance);
  model_.profiles[c] = NoiseProfile::from_spectrum(spectrum);
}

// A sensor's noise is white and alike in every component, so all of them go into one line. It is
// fitted in relative error.
void Fit::fit_sensor(float black, const ProbeSet& counted) {
  const bool is_bayer = geometry_.family == Family::bayer;
  const int components = is_bayer ? 4 : 1;
  // The picture is faintest in the difference between the greens.
  const int plainest = is_bayer ? 2 : 0;
  const float unit = model_.profiles[plainest].sigma;
  if (!(unit > 0)) return;
  Line line;
  float typical = 0;
  counted.for_each([&](int i) {
    const float light = (probes_.scene(i).brightness / (is_bayer ? 2.0F : 1) - black) / unit;
    const float curve = expected_[i] / field(i);
    float variance = 0;
    for (int c = 0; c < components; ++c) variance += change(c, i) / unit / unit;
    line.add(light, variance / static_cast<float>(components) / field(i), 1 / (curve * curve));
    typical += light / static_cast<float>(counted.count());
  });
  float shot = std::max(line.slope(), 0.0F);
  // Only a black level that was not stated lets the line reach zero above it.
  if (black > 0 && line.mean_y < shot * line.mean_x) shot = line.mean_y / line.mean_x;
  model_.sensor = {shot * unit, (line.mean_y - shot * line.mean_x) * unit * unit, black,
                   typical * unit};
  model_.unevenness.has_curve = false;
  std::fill_n(model_.unevenness.curve, kCurveKnots, 1.0F);
  std::fill_n(model_.profiles, components, NoiseProfile{model_.sensor.typical_sigma()});
  std::fill_n(traits_.lasting, components, traits_.lasting[plainest]);
}

// From the second difference of the probes' means, in which smooth motion cancels. The light
// changes most probes at once, and other motion only some, so the median is taken.
float Fit::flicker(const ProbeSet& counted) const {
  const NoiseProfile& luma = model_.profiles[0];
  ProbeValues excess;
  counted.for_each([&](int i) {
    const float swing = probes_.scene(i).swing;
    const float of_noise = luma.sigma * luma.sigma * luma.spectrum[0] * expected_[i];
    excess.add(std::max(swing * swing / 3 - 0.8F * of_noise, 0.0F));
  });
  // These are a DCT's first coefficients, and three medians are about two standard deviations.
  return 3 * std::sqrt(excess.median()) / kBlockSize;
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

bool Fit::run(std::optional<float> sensor_black) {
  if (stillness_.still_probes().count() < kQuorum) return false;
  model_ = NoiseModel();
  find_floor_curve();
  ProbeSet counted = on_floor(0);
  refine_curve(counted);
  fit_field(counted);
  counted = on_floor(0);
  refine_curve(counted);

  Unevenness& unevenness = model_.unevenness;
  unevenness.has_curve = !is_flat(unevenness.curve, kCurveKnots, kPlainChange);
  if (!unevenness.has_curve) std::fill_n(unevenness.curve, kCurveKnots, 1.0F);
  update_expected();
  float mean = 0;
  counted.for_each([&](int i) { mean += expected_[i] / static_cast<float>(counted.count()); });
  for (int i = 0; i < probes_.count(); ++i) expected_[i] /= mean;
  for (float& knot : unevenness.curve) knot /= unevenness.has_curve ? mean : 1;

  for (int c = 0; c < filtered_components(geometry_); ++c)
    fit_component(c, c == 0 ? counted : on_floor(c));
  traits_.is_camera_still = stillness_.is_camera_still(counted, model_.profiles[0], expected_);
  traits_.flicker = flicker(counted);
  if (sensor_black) fit_sensor(*sensor_black, counted);
  allow_for_noisy_brightness(model_.profiles[0].sigma, unevenness);
  return true;
}

}  // namespace

bool fit_fresh_noise(const Probes& probes, const Geometry& geometry,
                     std::optional<float> sensor_black, NoiseModel& model, FreshTraits& traits) {
  return Fit(probes, geometry, model, traits).run(sensor_black);
}

}  // namespace sureband::detail
