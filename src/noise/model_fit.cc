#include "src/noise/model_fit.h"

#include <algorithm>
#include <cmath>
#include <optional>

#include "src/noise/sensor_fit.h"
#include "src/noise/spectrum_fit.h"
#include "src/noise/unevenness_fit.h"

namespace sureband::detail {
namespace {

constexpr int kMostSites = kMostSitesAcross * kMostSitesDown;
constexpr int kFewestSites = 6;
static_assert(4 * kMostSites <= kBlockRowFloats);

// The site network's answers for one component. Each value is the log of the noise's energy.
struct ComponentReadings {
  float* values = nullptr;
  float* weights = nullptr;
};

struct Node {
  int across;
  int down;
};

// The field's node above and to the left of a site.
Node node_before(const SiteGrid& grid, int site) {
  const auto before = [](float share) {
    return std::min(static_cast<int>(share * (kFieldNodes - 1)), kFieldNodes - 2);
  };
  return {before(grid.share_across(site)), before(grid.share_down(site))};
}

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

class Meter {
 public:
  Meter(Target target, const MeterNetworks& networks, const Survey& survey, float* scratch,
        NoiseModel& model)
      : target_(target),
        networks_(networks),
        survey_(survey),
        model_(model),
        pooled_{survey.components[0], scratch, scratch + kMostSites, scratch + 2 * kMostSites},
        expected_(scratch + 3 * kMostSites),
        further_scratch_(scratch + kBlockRowFloats),
        contrast_(contrast_of(survey.components[0])) {}

  void run();

 private:
  [[nodiscard]] const SiteList& sites(int c) const { return survey_.components[c]; }
  // The components that lie on the luma's sites.
  [[nodiscard]] int sharing() const {
    return survey_.family == Family::yuv ? 1 : survey_.component_count;
  }
  // The steps are not inlined, so that their arrays do not share the stack at once.
  [[nodiscard]] bool can_be_judged(int c) const;
  [[nodiscard]] ComponentReadings readings(int c) const;
  [[gnu::noinline]] void read_sites(int c) const;
  [[gnu::noinline]] void pool_readings();
  [[gnu::noinline]] void fit_unevenness();
  void silence_lettering();
  void level_unevenness();
  [[gnu::noinline]] void fit_line();
  [[nodiscard]] float field_at(int c, int site) const;
  [[nodiscard]] EvenedSites even_out(int c) const;
  [[nodiscard]] SpectrumAnswer answer(int c, const Outline* outlines) const;
  void scale_line(float* variances, int count);

  Target target_;
  const MeterNetworks& networks_;
  const Survey& survey_;
  NoiseModel& model_;
  Readings pooled_;
  float* expected_;
  float* further_scratch_;
  float contrast_;  // Of the luma.
  std::optional<SensorFit> line_;
};

// The networks were fitted on whole sites, and on more than a handful.
bool Meter::can_be_judged(int c) const {
  return sites(c).is_whole && EvenedSites{sites(c)}.count() >= kFewestSites;
}

// A lone component's are the pooled ones. Those of YUV's chroma take their place in turn.
ComponentReadings Meter::readings(int c) const {
  if (sharing() == 1) return {pooled_.values, pooled_.weights};
  return {further_scratch_ + 2 * c * kMostSites, further_scratch_ + (2 * c + 1) * kMostSites};
}

void Meter::read_sites(int c) const {
  const SiteList& list = sites(c);
  const ComponentReadings found = readings(c);
  std::fill_n(found.weights, list.count, 0.0F);
  if (!can_be_judged(c)) return;
  const Pile floor = Piles({list}).piles[Piles::kFloor];
  // The traits beside the floor's, the floor's own, and what kind of plane this is.
  float inputs[2 * kTraits + 3];
  std::copy_n(floor.traits, kTraits, inputs + kTraits);
  inputs[2 * kTraits] = 3 * floor.share;
  inputs[2 * kTraits + 1] = c > 0 ? 1 : 0;
  inputs[2 * kTraits + 2] = survey_.family == Family::bayer ? 1 : 0;
  for (int i = 0; i < list.count; ++i) {
    if (!list[i].is_noisy()) continue;
    for (int t = 0; t < kTraits; ++t) inputs[t] = list[i].trait(t) - floor.traits[t];
    networks_.observer.tell(Observer::Topic::site, c, i, inputs, 2 * kTraits + 3);
    float outputs[Network::kOutputs];
    networks_.site.run(target_, inputs, outputs);
    // No site is sure: the noise in it scatters about its own level.
    constexpr float kScatter = 0.02F;
    const float deviation = std::exp(std::min(outputs[1], 3.0F));
    // Whatever the network makes of a pattern, no shell can hold less than its part of the noise.
    constexpr float kFaintShell = -1.5F;
    constexpr float kShellScatter = 0.5F;
    float picture = std::max(outputs[0], 0.0F);
    for (int shell = 2; shell < kShells; ++shell) {
      if (floor.traits[shell] > kFaintShell)
        picture = std::max(picture, -inputs[shell] - kShellScatter);
    }
    found.values[i] = list[i].energy - picture;
    // A pattern leaks into every shell, so such a site says next to nothing.
    constexpr float kMostRise = 1.8F;
    const float leak = shows_pattern(inputs, kMostRise) ? 16 : 0;
    found.weights[i] = 1 / (kScatter + leak + 2 * deviation * deviation);
  }
}

// Puts the components' readings of each site together, each less its own overall level.
void Meter::pool_readings() {
  const int count = sites(0).count;
  if (sharing() == 1) {
    for (int i = 0; i < count; ++i) pooled_.picture[i] = sites(0)[i].energy - pooled_.values[i];
    return;
  }
  for (float* row : {pooled_.values, pooled_.weights, pooled_.picture})
    std::fill_n(row, count, 0.0F);
  // Texture misleads every component at once, so they are worth less than their sum.
  const float worth = 1 / std::sqrt(static_cast<float>(sharing()));
  for (int c = 0; c < sharing(); ++c) {
    const ComponentReadings own = readings(c);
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

void Meter::fit_unevenness() {
  const UnevennessFit fit(pooled_, survey_.covers_frame);
  constexpr int kInputs = UnevennessFit::kFigures + kTraits + 3;
  float inputs[kInputs];
  fit.describe(inputs);
  const Pile floor = Piles({sites(0)}).piles[Piles::kFloor];
  float* rest = std::copy_n(floor.traits, kTraits, inputs + UnevennessFit::kFigures);
  *rest++ = sharing() > 1 ? 1 : 0;
  *rest++ = survey_.family == Family::bayer ? 1 : 0;
  *rest = std::clamp(contrast_ - floor.energy, -4.0F, 12.0F) / 2;
  const Observer& observer = networks_.observer;
  observer.tell(Observer::Topic::trust, 0, 0, inputs, kInputs);
  for (int i = 0; observer.note != nullptr && i < sites(0).count; ++i) {
    float terms[UnevennessFit::kTerms];
    fit.terms_at(i, terms);
    observer.tell(Observer::Topic::terms, 0, i, terms, UnevennessFit::kTerms);
  }
  float outputs[Network::kOutputs];
  networks_.trust.run(target_, inputs, outputs);
  float trust[UnevennessFit::kTerms];
  for (int t = 0; t < UnevennessFit::kTerms; ++t) {
    // A term of a few percent gains nothing if it is right, and is as likely to be texture.
    constexpr float kSlight = 0.08F;
    const float believed = std::clamp(outputs[t], 0.0F, 1.2F);
    const float size = believed * UnevennessFit::size_of(inputs, t);
    trust[t] = believed * std::clamp(size / kSlight - 1, 0.0F, 1.0F);
  }
  fit.apply(trust, model_.unevenness);
}

// The field falls to nothing at nodes that have lettering around them, and no noise.
void Meter::silence_lettering() {
  enum Seen : uint8_t { kLettering = 1, kNoise = 2 };
  uint8_t seen[kFieldNodes][kFieldNodes] = {};
  const SiteList& list = sites(0);
  for (int i = 0; i < list.count; ++i) {
    if (list[i].content == Site::Content::blank) continue;
    const auto [across, down] = node_before(list.grid, i);
    for (int corner = 0; corner < 4; ++corner)
      seen[down + corner / 2][across + corner % 2] |= list[i].is_noisy() ? kNoise : kLettering;
  }
  for (int node = 0; node < kFieldNodes * kFieldNodes; ++node) {
    if (seen[node / kFieldNodes][node % kFieldNodes] != kLettering) continue;
    model_.unevenness.field[node / kFieldNodes][node % kFieldNodes] = 0;
    model_.unevenness.has_field = true;
  }
}

float Meter::field_at(int c, int site) const {
  const SiteGrid& grid = sites(c).grid;
  const Unevenness& unevenness = model_.unevenness;
  if (!unevenness.has_field) return 1;
  return unevenness.field_at(grid.share_across(site), grid.share_down(site));
}

// Scales the curve and the field so that their means are 1 over the sites that have noise. Far
// quieter sites, as in a bar or an overlay, do not count.
void Meter::level_unevenness() {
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

void Meter::fit_line() {
  line_.emplace(survey_.black, std::exp(measure_white({sites(0)})));
  for (int round = 0; round < SensorFit::kRounds; ++round) {
    for (int c = 0; c < sharing(); ++c) {
      const ComponentReadings own = readings(c);
      for (int i = 0; i < sites(c).count; ++i) {
        if (own.weights[i] == 0) continue;
        line_->add(sites(c)[i].brightness, std::exp(own.values[i]) / field_at(c, i),
                   own.weights[i]);
      }
    }
    line_->end_round();
  }
  model_.unevenness.has_curve = false;
  std::fill_n(model_.unevenness.curve, kCurveKnots, 1.0F);
}

EvenedSites Meter::even_out(int c) const {
  const SiteList& list = sites(c);
  const SiteList& luma = sites(0);
  const Unevenness& unevenness = model_.unevenness;
  if (!line_ && !unevenness.has_curve && !unevenness.has_field) return {list};
  for (int i = 0; i < list.count; ++i) {
    float brightness = list[i].brightness;
    if (c >= sharing()) {
      const int across =
          static_cast<int>(list.grid.share_across(i) * static_cast<float>(luma.grid.across()));
      const int down =
          static_cast<int>(list.grid.share_down(i) * static_cast<float>(luma.grid.down()));
      brightness = luma[std::min(down * luma.grid.across() + across, luma.count - 1)].brightness;
    }
    const float curve = line_ ? line_->variance_at(brightness) : unevenness.curve_at(brightness);
    expected_[i] = std::log(curve * field_at(c, i));
  }
  // Sites in a quieter region, or on the step down to it, would be taken for the floor.
  const auto is_doubtful = [&](int i) {
    constexpr float kQuiet = 0.55F;
    constexpr float kSteep = 2.4F;
    const Node corner = node_before(list.grid, i);
    const float* const upper = unevenness.field[corner.down] + corner.across;
    const float* const lower = unevenness.field[corner.down + 1] + corner.across;
    const auto [least, most] = std::minmax({upper[0], upper[1], lower[0], lower[1]});
    return most < kQuiet || most > kSteep * least;
  };
  int left = 0;
  for (int i = 0; i < list.count; ++i) left += list[i].is_noisy() && !is_doubtful(i) ? 1 : 0;
  for (int i = 0; i < list.count && left >= std::max(kFewestSites, list.count / 8); ++i) {
    if (is_doubtful(i)) expected_[i] = EvenedSites::kLeftOut;
  }
  return {list, expected_};
}

SpectrumAnswer Meter::answer(int c, const Outline* outlines) const {
  if (!outlines[c].has_noise) return {};
  if (!can_be_judged(c) || outlines[c].has_pattern) {
    const float variance = std::exp(outlines[c].white);
    return {{std::sqrt(variance)}, variance};
  }
  const Outline none;
  SpectrumQuestion question{even_out(c), c, survey_.family, outlines + c, &none};
  if (survey_.component_count > 1) question.partner = outlines + (c == 0 ? 2 : 0);
  question.contrast = contrast_;
  if (line_)
    question.contrast -= std::log(line_->variance_at(survey_.black + line_->model().typical_level));
  if (c >= sharing()) read_sites(c);
  const ComponentReadings own = readings(c);
  float total = 0;
  for (int i = 0; i < sites(c).count; ++i) {
    if (!question.sites.counts(i)) continue;
    const float expected = question.sites.expected != nullptr ? question.sites.expected[i] : 0;
    networks_.observer.tell(Observer::Topic::factor, c, i, &expected, 1);
    total += own.weights[i];
    question.reading += (own.values[i] - expected - question.reading) * own.weights[i] / total;
  }
  question.reading_weight = total / static_cast<float>(question.sites.count());
  return fit_spectrum(target_, networks_, question);
}

// By the middle one of the components' variances, which are relative to the line.
void Meter::scale_line(float* variances, int count) {
  // The picture largely cancels between a Bayer frame's colours, so its luma is left out.
  const float scale = count == 1 ? variances[0]
                                 : std::clamp(variances[1], std::min(variances[2], variances[3]),
                                              std::max(variances[2], variances[3]));
  model_.sensor = line_->model();
  model_.sensor.shot *= scale;
  model_.sensor.read *= scale;
  std::fill_n(model_.profiles, count, NoiseProfile{model_.sensor.typical_sigma()});
  const float doubt = model_.doubt[count == 1 ? 0 : 2];
  std::fill_n(model_.doubt, count, doubt);
}

void Meter::run() {
  model_ = NoiseModel();
  model_.sensor.black = survey_.black;
  for (int c = 0; c < survey_.component_count && !survey_.is_sensor; ++c)
    drop_quiet_sites(sites(c));
  for (int c = 0; c < sharing(); ++c) read_sites(c);
  if (can_be_judged(0)) {
    pool_readings();
    fit_unevenness();
    level_unevenness();
  }
  if (survey_.is_sensor) {
    if (EvenedSites{sites(0)}.count() == 0) return;
    fit_line();
  }
  Outline outlines[SUREBAND_MAX_COMPONENTS];
  for (int c = 0; c < survey_.component_count; ++c) outlines[c] = outline_of(even_out(c));
  float white_variances[SUREBAND_MAX_COMPONENTS] = {};
  for (int c = 0; c < survey_.component_count; ++c) {
    const SpectrumAnswer found = answer(c, outlines);
    model_.profiles[c] = found.profile;
    model_.doubt[c] = found.doubt;
    white_variances[c] = found.white_variance;
  }
  if (line_) return scale_line(white_variances, survey_.component_count);
  if (survey_.covers_frame) silence_lettering();
}

}  // namespace

void fit_noise_model(Target target, const MeterNetworks& networks, const Survey& survey,
                     float* scratch, NoiseModel& model) {
  Meter(target, networks, survey, scratch, model).run();
}

}  // namespace sureband::detail
