// The `sureband` element: its properties, and the calls that GstBaseTransform makes.
#include <gst/base/gstbasetransform.h>

#include <algorithm>
#include <mutex>
#include <new>
#include <utility>

#include "frame_map.h"
#include "video_denoiser.h"

namespace sureband::gst {
namespace {

struct Properties {
  Preset preset = Preset::balanced;
  guint threads = 1;
  guint stride = 0;
  guint remove = 0;
  bool temporal = true;
  float sigma = -1;
  float strength = 1;
  float chroma_strength = -1;
  float shot_noise = 0;
  float read_noise = 0;
  float black_level = 0;
};

struct FloatProperty {
  const char* name;
  const char* blurb;
  float Properties::*field;
  float minimum;
  float maximum;
};

constexpr float kMaxCode = 65535;

constexpr FloatProperty kFloatProperties[] = {
    {"sigma", "Standard deviation of the noise, in sample codes (-1 estimates it, 0 copies)",
     &Properties::sigma, -1, kMaxCode},
    {"strength", "1 aims at the least error, less keeps grain, more smooths harder",
     &Properties::strength, 0, SUREBAND_MAX_STRENGTH},
    {"chroma-strength", "The same for chroma (-1 follows strength)", &Properties::chroma_strength,
     -1, SUREBAND_MAX_STRENGTH},
    {"shot-noise", "A in variance = A * (value - black-level) + B; grey and Bayer; overrides sigma",
     &Properties::shot_noise, 0, kMaxCode},
    {"read-noise", "B in variance = A * (value - black-level) + B; grey and Bayer; overrides sigma",
     &Properties::read_noise, 0, kMaxCode* kMaxCode},
    {"black-level", "The sensor's code for no light", &Properties::black_level, 0, kMaxCode},
};

enum PropertyId : guint {
  kPreset = 1,
  kThreads,
  kStride,
  kRemove,
  kTemporal,
  kMeasuredSigma,
  kFirstFloat
};
enum RemoveFlag : guint { kHotPixels = 1, kBanding = 2 };

struct State {
  std::mutex mutex;  // Guards the next three, which the application's thread also reaches.
  Properties properties;
  bool changed = false;
  float measured_sigma = 0;

  StreamFormat stream;
  Region region;  // Of the last buffer.
  guint stride = 0;
  bool warned_of_depth = false;
  std::optional<VideoDenoiser> denoiser;  // Present while the caps are ones that it accepted.
};

struct GstSureband {
  GstBaseTransform parent;
  State state;
};

struct GstSurebandClass {
  GstBaseTransformClass parent;
};

G_DEFINE_TYPE(GstSureband, gst_sureband, GST_TYPE_BASE_TRANSFORM)  // NOLINT: GLib's own code.

State& state_of(void* element) { return static_cast<GstSureband*>(element)->state; }

Config make_config(const State& state, const Properties& properties) {
  Config config;
  config.width = state.region.width;
  config.height = state.region.height;
  config.format = state.stream.format;
  config.remove = {(properties.remove & kHotPixels) != 0, (properties.remove & kBanding) != 0};
  config.preset = properties.preset;
  config.temporal = properties.temporal && properties.preset != Preset::paper;
  config.threads = properties.threads != 0
                       ? properties.threads
                       : std::min<guint>(g_get_num_processors(), SUREBAND_MAX_THREADS);
  config.strength = {properties.strength, properties.chroma_strength < 0
                                              ? properties.strength
                                              : properties.chroma_strength};
  config.noise.black_level = properties.black_level;
  if (properties.shot_noise > 0 || properties.read_noise > 0) {
    config.noise.kind = NoiseKind::sensor_given;
    config.noise.shot = properties.shot_noise;
    config.noise.read = properties.read_noise;
  } else if (properties.sigma >= 0) {
    config.noise.kind = NoiseKind::given;
    config.noise.sigma = properties.sigma;
  }
  return config;
}

Status apply_properties(State& state, bool even_if_unchanged) {
  std::unique_lock lock(state.mutex);
  if (!std::exchange(state.changed, false) && !even_if_unchanged) return {};
  const Properties properties = state.properties;
  lock.unlock();
  state.stride = properties.stride;
  return state.denoiser->configure(make_config(state, properties));
}

gboolean set_caps(GstBaseTransform* element, GstCaps* caps, GstCaps* /*same_caps*/) {
  State& state = state_of(element);
  const std::optional<StreamFormat> stream = read_caps(caps);
  if (!stream) return FALSE;
  state.stream = *stream;
  state.region = {0, 0, static_cast<uint32_t>(stream->info.width),
                  static_cast<uint32_t>(stream->info.height)};
  state.warned_of_depth = false;
  if (!state.denoiser) state.denoiser.emplace();
  const Status status = apply_properties(state, true);
  if (!status.ok()) {
    state.denoiser.reset();
    GST_ELEMENT_ERROR(element, LIBRARY, SETTINGS, ("%s", status.message), (nullptr));
  }
  return status.ok();
}

// Lets a GstControlSource drive the properties.
void before_transform(GstBaseTransform* element, GstBuffer* buffer) {
  if (element->segment.format != GST_FORMAT_TIME) return;
  const GstClockTime time =
      gst_segment_to_stream_time(&element->segment, GST_FORMAT_TIME, GST_BUFFER_PTS(buffer));
  if (GST_CLOCK_TIME_IS_VALID(time)) gst_object_sync_values(&element->element.object, time);
}

Status denoise(State& state, VideoDenoiser& denoiser, GstBuffer* buffer) {
  BufferLayout layout;
  Status status = find_layout(state.stream, buffer, state.stride, layout);
  if (status.ok()) status = denoiser.resize(layout.region.width, layout.region.height);
  if (!status.ok()) return status;
  state.region = layout.region;
  const FrameMap frame(state.stream, layout, denoiser.needs(), buffer);
  if (!frame.ok()) return {Code::invalid_argument, "buffer: too short for its caps, or read-only"};
  return denoiser.process_in_place(frame.image());
}

void warn_of_depth(GstBaseTransform* element, const Report& report) {
  State& state = state_of(element);
  if (report.above_depth < kManyAboveDepth || std::exchange(state.warned_of_depth, true)) return;
  const Format declared = state.stream.format;
  const char* const likely = caps_name({declared.layout, report.likely_bits});
  GST_ELEMENT_WARNING(
      element, STREAM, FORMAT,
      ("%.3g%% of the samples exceed %u bits and come out white; they likely have %u%s%s.",
       100.0 * report.above_depth, declared.bits, report.likely_bits,
       likely != nullptr ? ", as in format=" : "", likely != nullptr ? likely : ""),
      (nullptr));
}

GstFlowReturn transform_in_place(GstBaseTransform* element, GstBuffer* buffer) {
  State& state = state_of(element);
  if (!state.denoiser) return GST_FLOW_NOT_NEGOTIATED;
  // A slip of a slider must not stop a live camera.
  if (const Status status = apply_properties(state, false); !status.ok()) {
    GST_ELEMENT_WARNING(element, LIBRARY, SETTINGS,
                        ("%s. The previous settings stay in use.", status.message), (nullptr));
  }
  if (GST_BUFFER_IS_DISCONT(buffer)) state.denoiser->reset();
  if (const Status status = denoise(state, *state.denoiser, buffer); !status.ok()) {
    GST_ELEMENT_ERROR(element, STREAM, FORMAT, ("%s", status.message), (nullptr));
    return GST_FLOW_ERROR;
  }
  const Report report = state.denoiser->report();
  warn_of_depth(element, report);
  const std::lock_guard lock(state.mutex);
  state.measured_sigma = report.components[0].sigma;
  return GST_FLOW_OK;
}

gboolean sink_event(GstBaseTransform* element, GstEvent* event) {
  // After a seek, earlier frames say nothing about the next.
  State& state = state_of(element);
  if (GST_EVENT_TYPE(event) == GST_EVENT_FLUSH_STOP && state.denoiser) state.denoiser->reset();
  return static_cast<GstBaseTransformClass*>(gst_sureband_parent_class)->sink_event(element, event);
}

gboolean stop(GstBaseTransform* element) {
  state_of(element).denoiser.reset();
  return TRUE;
}

void set_property(GObject* element, guint id, const GValue* value, GParamSpec* /*spec*/) {
  State& state = state_of(element);
  const std::lock_guard lock(state.mutex);
  if (id == kPreset) {
    state.properties.preset = static_cast<Preset>(g_value_get_enum(value));
  } else if (id == kThreads) {
    state.properties.threads = g_value_get_uint(value);
  } else if (id == kStride) {
    state.properties.stride = g_value_get_uint(value);
  } else if (id == kRemove) {
    state.properties.remove = g_value_get_flags(value);
  } else if (id == kTemporal) {
    state.properties.temporal = g_value_get_boolean(value) != FALSE;
  } else {
    state.properties.*kFloatProperties[id - kFirstFloat].field = g_value_get_float(value);
  }
  state.changed = true;
}

void get_property(GObject* element, guint id, GValue* value, GParamSpec* /*spec*/) {
  State& state = state_of(element);
  const std::lock_guard lock(state.mutex);
  if (id == kPreset) {
    g_value_set_enum(value, static_cast<gint>(state.properties.preset));
  } else if (id == kThreads) {
    g_value_set_uint(value, state.properties.threads);
  } else if (id == kStride) {
    g_value_set_uint(value, state.properties.stride);
  } else if (id == kRemove) {
    g_value_set_flags(value, state.properties.remove);
  } else if (id == kTemporal) {
    g_value_set_boolean(value, state.properties.temporal ? TRUE : FALSE);
  } else if (id == kMeasuredSigma) {
    g_value_set_float(value, state.measured_sigma);
  } else {
    g_value_set_float(value, state.properties.*kFloatProperties[id - kFirstFloat].field);
  }
}

void finalize(GObject* element) {
  state_of(element).~State();
  static_cast<GObjectClass*>(gst_sureband_parent_class)->finalize(element);
}

GType register_preset_type() {
  static constexpr GEnumValue kValues[] = {
      {static_cast<gint>(Preset::paper), "The published weighted bilateral filter", "paper"},
      {static_cast<gint>(Preset::fast), "The least time and memory", "fast"},
      {static_cast<gint>(Preset::balanced), "Between fast and best", "balanced"},
      {static_cast<gint>(Preset::best), "The least error", "best"},
      {static_cast<gint>(Preset::live), "Integers, for real time on small boards", "live"},
      {0, nullptr, nullptr},
  };
  return g_enum_register_static("GstSurebandPreset", kValues);
}

GType register_defects_type() {
  static constexpr GFlagsValue kValues[] = {
      {kHotPixels, "Hot and dead pixels", "hot-pixels"},
      {kBanding, "An offset that changes from row to row", "banding"},
      {0, nullptr, nullptr},
  };
  return g_flags_register_static("GstSurebandDefects", kValues);
}

void install_properties(GObjectClass* type) {
  constexpr auto kLive =
      static_cast<GParamFlags>(G_PARAM_READWRITE | G_PARAM_STATIC_STRINGS |
                               GST_PARAM_MUTABLE_PLAYING | GST_PARAM_CONTROLLABLE);
  const Properties defaults;
  g_object_class_install_property(
      type, kPreset,
      g_param_spec_enum("preset", nullptr, "Trades time against quality", register_preset_type(),
                        static_cast<gint>(defaults.preset), kLive));
  g_object_class_install_property(
      type, kThreads,
      g_param_spec_uint("threads", nullptr,
                        "Threads that share each frame (0 is one for each core)", 0,
                        SUREBAND_MAX_THREADS, defaults.threads, kLive));
  g_object_class_install_property(
      type, kStride,
      g_param_spec_uint("stride", nullptr,
                        "Bytes from row to row of Bayer without a video meta (0 infers it)", 0,
                        G_MAXINT, defaults.stride, kLive));
  g_object_class_install_property(
      type, kRemove,
      g_param_spec_flags("remove", nullptr, "Sensor defects to remove; grey and Bayer",
                         register_defects_type(), defaults.remove, kLive));
  g_object_class_install_property(
      type, kTemporal,
      g_param_spec_boolean("temporal", nullptr,
                           "Fuses each frame with earlier ones, except in the paper preset",
                           defaults.temporal ? TRUE : FALSE, kLive));
  g_object_class_install_property(
      type, kMeasuredSigma,
      g_param_spec_float("measured-sigma", nullptr, "The luma noise level used for the last frame",
                         0, G_MAXFLOAT, 0, G_PARAM_READABLE));
  guint id = kFirstFloat;
  for (const FloatProperty& property : kFloatProperties) {
    g_object_class_install_property(
        type, id++,
        g_param_spec_float(property.name, nullptr, property.blurb, property.minimum,
                           property.maximum, defaults.*property.field, kLive));
  }
}

void gst_sureband_class_init(GstSurebandClass* type) {
  GstBaseTransformClass& transform = type->parent;
  transform.set_caps = set_caps;
  transform.before_transform = before_transform;
  transform.transform_ip = transform_in_place;
  transform.sink_event = sink_event;
  transform.stop = stop;

  GstElementClass* element = &transform.parent_class;
  gst_element_class_set_static_metadata(element, "Sureband denoiser", "Filter/Effect/Video",
                                        "Removes noise with filters that tune themselves",
                                        "The sureband project");
  GstCaps* caps = supported_caps();
  gst_element_class_add_pad_template(
      element, gst_pad_template_new("sink", GST_PAD_SINK, GST_PAD_ALWAYS, caps));
  gst_element_class_add_pad_template(
      element, gst_pad_template_new("src", GST_PAD_SRC, GST_PAD_ALWAYS, caps));
  gst_caps_unref(caps);

  GObjectClass* object = &element->parent_class.parent_class;
  object->set_property = set_property;
  object->get_property = get_property;
  object->finalize = finalize;
  install_properties(object);
}

void gst_sureband_init(GstSureband* element) {
  new (&element->state) State;
  // Frames that would reach the sink late are dropped unfiltered, as GstVideoFilter does.
  gst_base_transform_set_qos_enabled(&element->parent, TRUE);
}

gboolean register_element(GstPlugin* plugin) {
  return gst_element_register(plugin, "sureband", GST_RANK_NONE, gst_sureband_get_type());
}

}  // namespace
}  // namespace sureband::gst

#define PACKAGE "sureband"
GST_PLUGIN_DEFINE(GST_VERSION_MAJOR, GST_VERSION_MINOR, sureband, "A self-tuning denoiser",
                  sureband::gst::register_element, SUREBAND_VERSION_TEXT, GST_LICENSE_UNKNOWN,
                  PACKAGE, "Unknown package origin")
