#include "src/meter/model_fit.h"

#include <algorithm>
#include <cmath>
#include <new>

#include "src/meter/counts.h"
#include "src/meter/knee.h"
#include "src/noise/floor.h"
#include "src/pixel/basis.h"

namespace sureband::detail {
namespace {

static_assert(4 * kMostSites <= kBlockRowFloats);

// How widely the sites' brightness varies, as the log of a variance.
float contrast_of(const SiteList& list) {
  const auto count = static_cast<float>(list.count);
  float mean = 0;
  for (const Site& site : list) mean += (site.brightness - list[0].brightness) / count;
  float deviation = 0;
  for (const Site& site : list)
    deviation += std::abs(site.brightness - list[0].brightness - mean) / count;
  return 2 * std::log(std::clamp(deviation, 1e-30F, 1e30F));
}

// A mosaic's noise is the same in its three differences of colours, so one that reads plainly above
// the least holds picture too. This goes before the bound, which may lower one to nothing.
void hold_near_least_difference(NoiseProfile* profiles) {
  const float least = std::min({profiles[1].sigma, profiles[2].sigma, profiles[3].sigma});
  for (int c = 1; c <= 3; ++c)
    profiles[c].sigma = std::min(profiles[c].sigma, kReadingScatter * least);
}

}  // namespace

ModelFit::ModelFit(Target target, const MeterNetworks& networks, const FrameSites& frame,
                   float* scratch, NoiseModel& model)
    : target_(target),
      networks_(networks),
      frame_(frame),
      model_(model),
      pooled_{frame.components[0], scratch, scratch + kMostSites, scratch + 2 * kMostSites,
              scratch + 3 * kMostSites},
      further_scratch_(scratch + kBlockRowFloats),
      contrast_(contrast_of(frame.components[0])) {
  model = NoiseModel();
  model.sensor.black = frame.sensor_black.value_or(0);
  // A sensor's quiet sites are its shadows.
  for (int c = 0; c < frame.component_count && !frame.sensor_black; ++c) drop_quiet_sites(sites(c));
  if (frame.sensor_black && frame.family == Family::bayer) model.knee = set_aside_above_knee(frame);
}

void ModelFit::run() {
  // Noise takes more than two values, whether it is Gaussian or Poisson.
  if (!frame_.has_three_values) return;
  read_luma_sites();
  fit_unevenness();
  fit_spectra();
  // Above a knee the model says nothing, so the flat parts there cannot contradict it.
  if (!model_.is_companded()) bound_locally();
  allow_for_counts(sites(0), model_);
  if (frame_.family != Family::bayer) return;
  limit_highlights();
  place_mosaic_curve();
}

// The top of a streamed frame may be all texture, with the flat parts that would show this still to
// come. So whatever could be texture is believed only as the rows add up, and in full at the end.
float ModelFit::belief_in_rows() const {
  const SiteGrid& grid = sites(0).grid;
  return std::sqrt(static_cast<float>(sites(0).count) /
                   static_cast<float>(grid.across() * grid.down()));
}

// With nothing to pool, a component's readings are kept in the pool's memory. YUV's three
// components use it in turn.
SiteReadings ModelFit::readings(int c) const {
  if (frame_.on_luma_sites() == 1) return {pooled_.values, pooled_.weights};
  return {further_scratch_ + 2 * c * kMostSites, further_scratch_ + (2 * c + 1) * kMostSites};
}

// Returns the means over the component's flattest sites.
SiteMeans ModelFit::read_component(int c) const {
  std::fill_n(readings(c).weights, sites(c).count, 0.0F);
  if (!can_be_judged(sites(c))) return {};
  const SiteInputs inputs(frame_, c);
  read_sites(target_, networks_.site, inputs, readings(c));
  return inputs.floor();
}

void ModelFit::read_luma_sites() {
  // From the last, so that the floor that is kept is the luma's.
  for (int c = frame_.on_luma_sites() - 1; c >= 0; --c) luma_floor_ = read_component(c);
  if (can_be_judged(sites(0))) pool_readings();
}

// Averages the components' readings of each site, each less its own overall level.
void ModelFit::pool_readings() {
  const int count = sites(0).count;
  if (frame_.on_luma_sites() == 1) {
    for (int i = 0; i < count; ++i) pooled_.picture[i] = sites(0)[i].energy - pooled_.values[i];
    return;
  }
  for (float* row : {pooled_.values, pooled_.weights, pooled_.picture})
    std::fill_n(row, count, 0.0F);
  // Texture misleads every component at once, so they are worth less than their sum.
  const float worth = 1 / std::sqrt(static_cast<float>(frame_.on_luma_sites()));
  for (int c = 0; c < frame_.on_luma_sites(); ++c) {
    const SiteReadings own = readings(c);
    float offset = 0;
    float total = 0;
    for (int i = 0; i < count; ++i) {
      const float weight = std::min(own.weights[i], pooled_.weights[i]);
      if (weight == 0) continue;
      total += weight;
      offset += (own.values[i] - pooled_.values[i] - offset) * weight / total;
    }
    for (int i = 0; i < count; ++i) {
      if (own.weights[i] == 0) continue;
      pooled_.weights[i] += worth * own.weights[i];
      const float share = worth * own.weights[i] / pooled_.weights[i];
      pooled_.values[i] += share * (own.values[i] - offset - pooled_.values[i]);
      pooled_.picture[i] += share * (sites(c)[i].energy - own.values[i] - pooled_.picture[i]);
    }
  }
}

void ModelFit::write_trust_inputs(const UnevennessFit& fit, float* inputs) const {
  fit.describe(inputs);
  float* rest = std::copy_n(luma_floor_.traits, kTraits, inputs + UnevennessFit::kFigures);
  *rest++ = frame_.on_luma_sites() > 1 ? 1 : 0;
  *rest++ = frame_.family == Family::bayer ? 1 : 0;
  *rest = std::clamp(contrast_ - luma_floor_.energy, -4.0F, 12.0F) / 2;
}

void ModelFit::fit_unevenness() {
  if (can_be_judged(sites(0))) {
    fit_curve_and_field();
    normalise_unevenness();
  }
  if (!frame_.sensor_black || EvenedSites{sites(0)}.count() == 0) return;
  fit_line();
  if (contradicts_line()) return line_.reset();
  model_.unevenness.has_curve = false;
  std::fill_n(model_.unevenness.curve, kCurveKnots, 1.0F);
}

void ModelFit::fit_curve_and_field() {
  const UnevennessFit fit(pooled_, frame_.is_finished);
  float inputs[kTrustInputs];
  write_trust_inputs(fit, inputs);
  float outputs[Network::kOutputs];
  networks_.trust.run(target_, inputs, outputs);
  float trust[UnevennessFit::kTerms];
  for (int t = 0; t < UnevennessFit::kTerms; ++t) {
    // A term of a few percent gains nothing if it is right, and is as likely to be texture.
    constexpr float kSlight = 0.08F;
    const float believed = std::clamp(outputs[t], 0.0F, 1.2F);
    const float size = believed * UnevennessFit::size_of(inputs, t);
    trust[t] = belief_in_rows() * believed * std::clamp(size / kSlight - 1, 0.0F, 1.0F);
  }
  fit.apply(trust, model_.unevenness);
}

void ModelFit::limit_highlights() {
  const int c = frame_.single_colour();
  const float variance = model_.profiles[c].sigma * model_.profiles[c].sigma;
  model_.highest_filtered =
      std::min(model_.knee, find_unconfirmed_highlights(frame_, expected_at_sites(c, variance)));
}

void ModelFit::place_mosaic_curve() {
  if (model_.sensor.has_noise()) {
    if (model_.is_companded()) fade_toward_knee(model_);
    return;
  }
  // The sites' brightness is a mean of samples, and the filters look the curve up by the luma.
  BrightnessAxis& axis = model_.unevenness.axis;
  const float gain = grey_gain(Family::bayer, {});
  axis = {axis.darkest * gain, axis.scale / gain};
}

void ModelFit::bound_locally() {
  bound_field(frame_, expected_at_sites(0, 1), model_);
  if (!line_) bound_curve(sites(0), expected_at_sites(0, 1), model_);
}

// A variance as the curve and the field now scale it at each site. The next call overwrites it.
const float* ModelFit::expected_at_sites(int c, float variance) {
  for (int i = 0; i < sites(c).count; ++i)
    pooled_.spare[i] = variance * curve_at(sites(c)[i].brightness) * field_at(c, i);
  return pooled_.spare;
}

float ModelFit::field_at(int c, int site) const {
  const SiteGrid& grid = sites(c).grid;
  const Unevenness& unevenness = model_.unevenness;
  if (!unevenness.has_field) return 1;
  return unevenness.field_at(grid.share_across(site), grid.share_down(site));
}

float ModelFit::curve_at(float brightness) const {
  return line_ ? line_->relative_variance(brightness) : model_.unevenness.curve_at(brightness);
}

// Scales the curve and the field so that their means are 1 over the sites that have noise. Far
// quieter sites, as in a bar or an overlay, do not count.
void ModelFit::normalise_unevenness() {
  Unevenness& unevenness = model_.unevenness;
  const auto mean_of = [&](const auto& factor) {
    float sum = 0;
    float squares = 0;
    for (int i = 0; i < sites(0).count; ++i) {
      const float value = pooled_.weights[i] > 0 ? factor(i) : 0;
      sum += value;
      squares += value * value;
    }
    const float quiet = 0.05F * squares / sum;
    float count = 0;
    sum = 0;
    for (int i = 0; i < sites(0).count; ++i) {
      const float value = pooled_.weights[i] > 0 ? factor(i) : 0;
      const float weight = std::clamp(value / quiet - 0.5F, 0.0F, 1.0F);
      sum += weight * value;
      count += weight;
    }
    return sum / count;
  };
  const float field = mean_of([&](int i) { return field_at(0, i); });
  for (auto& row : unevenness.field) {
    for (float& node : row) node /= field;
  }
  if (!unevenness.has_curve) return;
  const float curve =
      mean_of([&](int i) { return field_at(0, i) * unevenness.curve_at(sites(0)[i].brightness); });
  for (float& knot : unevenness.curve) knot /= curve;
}

// A sensor's curve is known to be a line, so two numbers take the place of its knots.
void ModelFit::fit_line() {
  line_.emplace(model_.sensor.black, std::exp(measure_white({sites(0)})));
  for (int round = 0; round < SensorFit::kRounds; ++round) {
    for (int c = 0; c < frame_.on_luma_sites(); ++c) {
      const SiteReadings own = readings(c);
      for (int i = 0; i < sites(c).count; ++i) {
        if (own.weights[i] == 0) continue;
        line_->add(sites(c)[i].brightness, std::exp(own.values[i]) / field_at(c, i),
                   own.weights[i]);
      }
    }
    line_->end_round();
  }
}

// Whether many sites hold far less energy than the line expects, or far more and plainly of noise.
// They do if the data has been through a curve.
bool ModelFit::contradicts_line() const {
  constexpr float kFar = 1.1F;  // In the log of the variance.
  const int c = frame_.single_colour();
  int against = 0;
  for (int i = 0; i < sites(c).count; ++i) {
    const Site& site = sites(c)[i];
    if (!site.is_noisy()) continue;
    const float over = site.energy - std::log(line_->variance_at(site.brightness) * field_at(c, i));
    if (over < -kFar || (over > 2 * kFar && site.is_plain())) ++against;
  }
  return against > 2 + EvenedSites{sites(c)}.count() / 16;
}

EvenedSites ModelFit::even_out(int c) const {
  const SiteList& list = sites(c);
  const SiteList& luma = sites(0);
  const Unevenness& unevenness = model_.unevenness;
  if (!line_ && !unevenness.has_curve && !unevenness.has_field) return {list};
  float* const expected = pooled_.spare;
  for (int i = 0; i < list.count; ++i) {
    float brightness = list[i].brightness;
    if (c >= frame_.on_luma_sites()) {
      const int across =
          static_cast<int>(list.grid.share_across(i) * static_cast<float>(luma.grid.across()));
      const int down =
          static_cast<int>(list.grid.share_down(i) * static_cast<float>(luma.grid.down()));
      brightness = luma[std::min(down * luma.grid.across() + across, luma.count - 1)].brightness;
    }
    expected[i] = std::log(curve_at(brightness) * field_at(c, i));
  }
  // Sites in a quieter region, or on the step down to it, would be taken for the floor. So would
  // those of a burnt-out highlight or an unlit ground, whose faint noise is unlike the rest.
  const auto is_left_out = [&](int i) {
    constexpr float kQuiet = 0.55F;
    constexpr float kSteep = 2.4F;
    constexpr float kFaint = -3;
    if (expected[i] < kFaint) return true;
    const SiteGrid::Node corner = list.grid.node_before(i);
    const float* const upper = unevenness.field[corner.down] + corner.across;
    const float* const lower = unevenness.field[corner.down + 1] + corner.across;
    const auto [least, most] = std::minmax({upper[0], upper[1], lower[0], lower[1]});
    return most < kQuiet || most > kSteep * least;
  };
  int left = 0;
  for (int i = 0; i < list.count; ++i) left += list[i].is_noisy() && !is_left_out(i) ? 1 : 0;
  for (int i = 0; i < list.count && left >= std::max(kFewestSites, list.count / 8); ++i) {
    if (is_left_out(i)) expected[i] = EvenedSites::kLeftOut;
  }
  return {list, expected};
}

void ModelFit::summarise(int c, SiteSummary& summary) const {
  const EvenedSites evened = even_out(c);
  const SiteList& list = sites(c);
  // Under one noisy site in 25 cannot speak for a picture.
  summary.has_noise = evened.count() > 0 && 25 * EvenedSites{list}.count() >= list.count;
  if (!summary.has_noise) return;
  if (c >= frame_.on_luma_sites()) read_component(c);
  new (&summary.classes) SitesByFlatness(evened);  // In place, to spare the stack a copy.
  summary.white = measure_white(evened);
  const SiteMeans& floor = summary.classes.floor();
  summary.evidence = Evidence(networks_.bound, floor,
                              floor.share * static_cast<float>(evened.count()), summary.white);
  // A few sites cannot show that texture fills the frame.
  if (list.grid.across() * list.grid.down() < kFewestSites) summary.evidence.firmness = 1;
  // Each colour of a mosaic is aliased, so its detail levels out as noise does.
  if (frame_.family == Family::bayer && can_be_judged(list))
    summary.evidence.white_floor /=
        1 + networks_.bound.aliasing * summary.evidence.departure * summary.evidence.departure;
  // Under a pattern that fills the frame, only the quietest shell shows the noise.
  constexpr float kMostSharpening = 1.2F;
  summary.needs_network = can_be_judged(list) && greatest_rise(floor.traits) <= kMostSharpening;
  const SiteReadings own = readings(c);
  float total = 0;
  summary.reading = 0;
  for (int i = 0; i < list.count && summary.needs_network; ++i) {
    if (!evened.counts(i)) continue;
    const float value = own.values[i] + evened.energy(i) - list[i].energy;
    total += own.weights[i];
    summary.reading += (value - summary.reading) * own.weights[i] / total;
  }
  summary.count = static_cast<float>(evened.count());
  summary.reading_weight = total / summary.count;
  summary.share = summary.count / static_cast<float>(list.count);
}

SpectrumQuestion ModelFit::question(int c, const SiteSummary& own,
                                    const SiteSummary* partner) const {
  const auto log_curve = [&](int knot) {
    return std::log(curve_at(model_.unevenness.axis.brightness_at(knot)));
  };
  constexpr int kMiddleKnot = 4;
  return {own,
          partner != nullptr && partner->has_noise ? partner : nullptr,
          c,
          frame_.family,
          contrast_,
          {log_curve(kMiddleKnot) - log_curve(1),
           log_curve(BrightnessAxis::kTopKnot) - log_curve(kMiddleKnot)}};
}

void ModelFit::fit_spectra() {
  Evidence evidence[SUREBAND_MAX_COMPONENTS];
  const auto answer = [&](int c, const SiteSummary& own, const SiteSummary* partner) {
    const SpectrumAnswer found =
        fit_spectrum(target_, networks_.spectrum, question(c, own, partner));
    model_.profiles[c] = found.profile;
    if (own.has_noise) evidence[c] = own.evidence;
    if (c == 0 && frame_.family == Family::rgb) model_.tone_curve = found.tone_curve;
    if (frame_.family == Family::gray) model_.few_photons = found.few_photons;
  };
  SiteSummary luma;
  SiteSummary chroma;
  summarise(0, luma);
  if (frame_.component_count == 1) answer(0, luma, nullptr);
  for (int c = 1; c < frame_.component_count; ++c) {
    summarise(c, chroma);
    answer(c, chroma, &luma);
    if (c == FrameSites::partner_of(0)) answer(0, luma, &chroma);
  }
  if (frame_.family == Family::bayer) hold_near_least_difference(model_.profiles);
  bound_by_likeness(networks_.bound, frame_, evidence, model_.profiles);
  for (int c = 0; c < frame_.component_count; ++c)
    evidence[c].keep_of_doubtful(belief_in_rows(), model_.profiles[c]);
  settle_sensor();
}

void ModelFit::settle_sensor() {
  NoiseProfile* const profiles = model_.profiles;
  if (frame_.family == Family::bayer) {
    // A mosaic's noise is the same in every component. The picture largely cancels in the three
    // that are differences of colours, so the middle one of those is taken.
    const auto [low, high] = std::minmax(profiles[2].sigma, profiles[3].sigma);
    std::fill_n(profiles, frame_.component_count,
                NoiseProfile{std::clamp(profiles[1].sigma, low, high)});
  }
  // The line gives only the shape. The sites were evened by it, so the variance that was found is
  // that at its typical level.
  if (line_) model_.sensor = line_->scaled_to(profiles[0].sigma * profiles[0].sigma);
}

}  // namespace sureband::detail
