// The library's own meter behind a C interface for bridge.py, so that the networks are fitted on
// exactly the figures that they will be given.
#include <algorithm>
#include <vector>

#include "port/float_mode.h"
#include "src/noise/meter.h"
#include "src/pixel/group_rows.h"
#include "tests/meter/packed_image.h"

namespace {

using namespace sureband;
using namespace sureband::detail;

constexpr int kMostSites = kMostSitesAcross * kMostSitesDown;

// All that the meter keeps of a frame.
struct Records {
  int32_t family;
  int32_t components;
  int32_t most_down;
  int32_t sizes[SUREBAND_MAX_COMPONENTS][2];
  int32_t counts[SUREBAND_MAX_COMPONENTS];
  int32_t corners[SUREBAND_MAX_COMPONENTS][kMostSites][2];
  Site sites[SUREBAND_MAX_COMPONENTS][kMostSites];
};

// Where the notes on each topic go.
struct Notes {
  static void take(void* context, Observer::Topic topic, int component, int site,
                   const float* values, int count) {
    Notes& notes = *static_cast<Notes*>(context);
    if (static_cast<int>(topic) < notes.first_topic || static_cast<int>(topic) > notes.last_topic)
      return;
    float* to = notes.next[static_cast<int>(topic)];
    *to++ = static_cast<float>(component);
    *to++ = static_cast<float>(site);
    notes.next[static_cast<int>(topic)] = std::copy_n(values, count, to);
    notes.widths[static_cast<int>(topic)] = count + 2;
  }

  int first_topic;
  int last_topic;
  float** next;
  int32_t* widths;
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

// `black` is negative unless the noise is a sensor's. Each topic's notes are appended at its entry
// in `notes`, as rows of component, site and values.
void run_meter(Records* records, const Network* fitted, float black, int first_topic,
               int last_topic, float** notes, int32_t* widths, float* sigmas) {
  Survey survey;
  survey.family = static_cast<Family>(records->family);
  survey.component_count = records->components;
  survey.is_sensor = black >= 0;
  survey.black = std::max(black, 0.0F);
  for (int c = 0; c < records->components; ++c) {
    survey.components[c] = {
        records->sites[c], records->counts[c],
        SiteGrid(records->sizes[c][0], records->sizes[c][1], records->most_down)};
  }
  Notes taken{first_topic, last_topic, notes, widths};
  const MeterNetworks networks{fitted[0], fitted[1], fitted[2], {Notes::take, &taken}};
  std::vector<float> scratch(SUREBAND_MAX_COMPONENTS * size_t{kBlockRowFloats});
  NoiseModel model;
  const KernelFloatMode mode;
  fit_noise_model(nth_target(0), networks, survey, scratch.data(), model);
  for (int c = 0; c < records->components; ++c) sigmas[c] = model.profiles[c].sigma;
}

}  // extern "C"
