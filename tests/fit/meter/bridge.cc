// The library's own meter behind a C interface for bridge.py, so that the networks are fitted on
// exactly the figures that they will be given.
#include <algorithm>
#include <vector>

#include "port/float_mode.h"
#include "src/meter/meter.h"
#include "src/meter/model_fit.h"
#include "src/pixel/group_rows.h"
#include "tests/fit/meter/packed_image.h"

namespace {

using namespace sureband;
using namespace sureband::detail;

constexpr int kMostSites = kMostSitesAcross * kMostSitesDown;

// All that the meter keeps of a frame.
struct Records {
  int32_t family;
  int32_t components;
  int32_t most_down;
  int32_t has_three_values;
  int32_t sizes[SUREBAND_MAX_COMPONENTS][2];
  int32_t counts[SUREBAND_MAX_COMPONENTS];
  int32_t corners[SUREBAND_MAX_COMPONENTS][kMostSites][2];
  Site sites[SUREBAND_MAX_COMPONENTS][kMostSites];
};

// What the networks are asked. Each question is followed by the rows that its lesson needs.
enum class Topic : int { site, trust, spectrum };

// Appends rows of floats, each of which starts with a component and a site.
class Table {
 public:
  Table(float* values, int32_t* shape) : next_(values), shape_(shape) { shape[0] = 0; }

  float* add_row(int component, int site, int count) {
    next_[0] = static_cast<float>(component);
    next_[1] = static_cast<float>(site);
    ++shape_[0];
    shape_[1] = count + 2;
    next_ += count + 2;
    return next_ - count;
  }

 private:
  float* next_;
  int32_t* shape_;
};

void ask_of_sites(const FrameSites& frame, Table& questions, Table& shared) {
  for (int c = 0; c < frame.component_count; ++c) {
    if (!can_be_judged(frame.components[c])) continue;
    const SiteInputs inputs(frame, c);
    inputs.write_shared(shared.add_row(c, 0, SiteInputs::kShared));
    for (int i = 0; i < inputs.sites().count; ++i) {
      if (inputs.sites()[i].is_noisy())
        inputs.write_own(i, questions.add_row(c, i, SiteInputs::kOwn));
    }
  }
}

// With the fitted terms at each site.
void ask_of_trust(const FrameSites& frame, ModelFit& model_fit, Table& questions, Table& terms) {
  if (!can_be_judged(frame.components[0])) return;
  model_fit.read_luma_sites();
  const UnevennessFit fit(model_fit.pooled(), true);
  model_fit.write_trust_inputs(fit, questions.add_row(0, 0, ModelFit::kTrustInputs));
  for (int i = 0; i < frame.components[0].count; ++i) {
    if (!frame.components[0][i].is_noisy()) continue;
    float values[UnevennessFit::kTerms];
    fit.terms_at(i, values);
    std::copy_n(values, UnevennessFit::kTerms, terms.add_row(0, i, UnevennessFit::kTerms));
  }
}

// With the log of the variance that each site was evened by.
void ask_of_spectra(const FrameSites& frame, ModelFit& fit, Table& questions, Table& expected) {
  fit.read_luma_sites();
  fit.fit_unevenness();
  SiteSummary summaries[SUREBAND_MAX_COMPONENTS];
  for (int c = 0; c < frame.component_count; ++c) fit.summarise(c, summaries[c]);
  for (int c = 0; c < frame.component_count; ++c) {
    if (!summaries[c].has_noise || !summaries[c].needs_network) continue;
    const SpectrumQuestion question =
        fit.question(c, summaries[c], summaries + FrameSites::partner_of(c));
    float* const row =
        questions.add_row(c, 0, SpectrumQuestion::kInputs + SpectrumQuestion::kBases);
    question.write_inputs(row);
    question.write_bases(row + SpectrumQuestion::kInputs);
    const EvenedSites sites = fit.even_out(c);
    for (int i = 0; i < sites.list.count; ++i) {
      if (sites.counts(i)) *expected.add_row(c, i, 1) = sites.list[i].energy - sites.energy(i);
    }
  }
}

// The meter on one frame's records. `black` is negative unless the noise is a sensor's.
struct Trial {
  Trial(Records& records, const MeterNetworks* fitted, float black)
      : frame(frame_of(records, black)), fit(nth_target(0), *fitted, frame, scratch, model) {}

  static FrameSites frame_of(Records& records, float black) {
    FrameSites sites;
    sites.family = static_cast<Family>(records.family);
    sites.component_count = records.components;
    sites.has_three_values = records.has_three_values != 0;
    if (black >= 0) sites.sensor_black = black;
    for (int c = 0; c < records.components; ++c) {
      sites.components[c] = {records.sites[c], records.counts[c],
                             SiteGrid(records.sizes[c][0], records.sizes[c][1], records.most_down)};
    }
    return sites;
  }

  KernelFloatMode mode;
  FrameSites frame;
  float scratch[SUREBAND_MAX_COMPONENTS * kBlockRowFloats] = {};
  NoiseModel model;
  ModelFit fit;
};

}  // namespace

extern "C" {

// The frame's planes lie back to back, without padding. False if it is not a valid one.
bool take_records(const uint8_t* frame, const char* format_name, uint32_t width, uint32_t height,
                  int most_down, Records* records) {
  Format format;
  Geometry geometry;
  if (!parse_format(format_name, format).ok() || !describe(format, width, height, geometry).ok())
    return false;
  const auto source = packed_image<const void>(geometry, frame);
  Arena counter;
  static_cast<void>(NoiseMeter(geometry, {}, most_down, counter));
  std::vector<Line> memory(counter.used() / sizeof(Line));
  Arena arena(memory.data(), counter.used());
  NoiseMeter meter(geometry, nth_target(0), most_down, arena);
  const KernelFloatMode mode;
  meter.begin(most_down);
  for (int y = 0; y < geometry.height; ++y) meter.take_row(source, y);

  records->family = static_cast<int32_t>(geometry.family);
  records->most_down = most_down;
  records->has_three_values = meter.has_three_values() ? 1 : 0;
  int c = 0;
  for (int g = 0; g < geometry.group_count; ++g) {
    for (const int end = c + filtered_in(geometry, g); c < end; ++c) {
      const SiteList list = meter.sites(c);
      records->sizes[c][0] = geometry.groups[g].width;
      records->sizes[c][1] = geometry.groups[g].height;
      records->counts[c] = list.count;
      std::copy(list.begin(), list.end(), records->sites[c]);
      for (int i = 0; i < list.count; ++i) {
        records->corners[c][i][0] = list.grid.left(i);
        records->corners[c][i][1] = list.grid.top(i / list.grid.across());
      }
    }
  }
  records->components = c;
  return true;
}

// Runs the meter as far as one network, for which the earlier ones must have been fitted. Writes
// two tables, and the rows and columns of each.
void ask(Records* records, const MeterNetworks* fitted, float black, int topic, float* first,
         float* second, int32_t* shapes) {
  Trial trial(*records, fitted, black);
  Table questions(first, shapes);
  Table details(second, shapes + 2);
  switch (static_cast<Topic>(topic)) {
    case Topic::site:
      return ask_of_sites(trial.frame, questions, details);
    case Topic::trust:
      return ask_of_trust(trial.frame, trial.fit, questions, details);
    case Topic::spectrum:
      return ask_of_spectra(trial.frame, trial.fit, questions, details);
  }
}

// Runs the whole meter. Writes the variance that it expects at each of the luma's sites, and
// returns how sure it is of a tone curve.
float expect_at_sites(Records* records, const MeterNetworks* fitted, float black,
                      float* variances) {
  Trial trial(*records, fitted, black);
  trial.fit.run();
  const NoiseModel& model = trial.model;
  const SiteList& sites = trial.frame.components[0];
  const float gain = trial.frame.family == Family::bayer ? 2 : 1;  // From a site to the luma.
  for (int i = 0; i < sites.count; ++i) {
    const float sigma = model.sensor.has_noise()
                            ? model.sensor.sigma_at(sites[i].brightness - black)
                            : model.profiles[0].sigma;
    variances[i] = sigma * sigma * model.unevenness.curve_at(gain * sites[i].brightness) *
                   model.unevenness.field_at(sites.grid.share_across(i), sites.grid.share_down(i));
  }
  return model.tone_curve;
}

}  // extern "C"
