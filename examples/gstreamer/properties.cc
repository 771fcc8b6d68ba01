#include "properties.h"

#include "sureband/thread_pool.h"

namespace sureband::gst {
namespace {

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
    {"temporal-strength", "Less than 1 shortens trails, and 0 averages no frames",
     &Properties::temporal_strength, 0, 1},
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
  kCopy,
  kMeasuredSigma,
  kFirstFloat
};
enum RemoveFlag : guint { kHotPixels = 1, kBanding = 2 };

GType register_preset_type() {
  static constexpr GEnumValue kValues[] = {
      {static_cast<gint>(Preset::paper), "The published weighted bilateral filter", "paper"},
      {static_cast<gint>(Preset::fast), "For video on a PC", "fast"},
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
      {kBanding, "Offsets of whole rows and columns", "banding"},
      {0, nullptr, nullptr},
  };
  return g_flags_register_static("GstSurebandDefects", kValues);
}

}  // namespace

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
                        "Threads that share each frame (0 is one for each usable core)", 0,
                        SUREBAND_MAX_THREADS, defaults.threads, kLive));
  g_object_class_install_property(
      type, kStride,
      g_param_spec_uint("stride", nullptr,
                        "Bytes from row to row of Bayer without a video meta (0 infers it)", 0,
                        G_MAXINT, defaults.stride, kLive));
  g_object_class_install_property(
      type, kRemove,
      g_param_spec_flags("remove", nullptr, "Sensor defects to remove", register_defects_type(),
                         defaults.remove, kLive));
  g_object_class_install_property(
      type, kTemporal,
      g_param_spec_boolean("temporal", nullptr,
                           "Fuses each frame with earlier ones, except in the paper preset",
                           defaults.temporal ? TRUE : FALSE, kLive));
  g_object_class_install_property(
      type, kCopy,
      g_param_spec_boolean("copy", nullptr,
                           "Filters a copy of each frame, for buffers that are slow to read",
                           defaults.copy ? TRUE : FALSE, kLive));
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

void write_property(Properties& properties, guint id, const GValue* value) {
  if (id == kPreset) {
    properties.preset = static_cast<Preset>(g_value_get_enum(value));
  } else if (id == kThreads) {
    properties.threads = g_value_get_uint(value);
  } else if (id == kStride) {
    properties.stride = g_value_get_uint(value);
  } else if (id == kRemove) {
    properties.remove = g_value_get_flags(value);
  } else if (id == kTemporal) {
    properties.temporal = g_value_get_boolean(value) != FALSE;
  } else if (id == kCopy) {
    properties.copy = g_value_get_boolean(value) != FALSE;
  } else {
    properties.*kFloatProperties[id - kFirstFloat].field = g_value_get_float(value);
  }
}

void read_property(const Properties& properties, guint id, GValue* value) {
  if (id == kPreset) {
    g_value_set_enum(value, static_cast<gint>(properties.preset));
  } else if (id == kThreads) {
    g_value_set_uint(value, properties.threads);
  } else if (id == kStride) {
    g_value_set_uint(value, properties.stride);
  } else if (id == kRemove) {
    g_value_set_flags(value, properties.remove);
  } else if (id == kTemporal) {
    g_value_set_boolean(value, properties.temporal ? TRUE : FALSE);
  } else if (id == kCopy) {
    g_value_set_boolean(value, properties.copy ? TRUE : FALSE);
  } else if (id == kMeasuredSigma) {
    g_value_set_float(value, properties.measured_sigma);
  } else {
    g_value_set_float(value, properties.*kFloatProperties[id - kFirstFloat].field);
  }
}

Config make_config(const Properties& properties) {
  Config config;
  config.remove = {(properties.remove & kHotPixels) != 0, (properties.remove & kBanding) != 0};
  config.preset = properties.preset;
  config.temporal = properties.temporal && properties.preset != Preset::paper;
  config.threads = properties.threads != 0 ? properties.threads : sureband_usable_cores();
  config.strength = {
      properties.strength,
      properties.chroma_strength < 0 ? properties.strength : properties.chroma_strength,
      properties.temporal_strength};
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

}  // namespace sureband::gst
