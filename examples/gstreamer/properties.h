// The element's properties: their values, their descriptions, and the config that they make.
#ifndef SUREBAND_EXAMPLES_GSTREAMER_PROPERTIES_H_
#define SUREBAND_EXAMPLES_GSTREAMER_PROPERTIES_H_

#include <gst/gst.h>

#include "sureband/sureband.hpp"

namespace sureband::gst {

struct Properties {
  Preset preset = Preset::balanced;
  guint threads = 1;
  guint stride = 0;
  guint remove = 0;
  bool temporal = true;
  bool copy = false;
  float sigma = -1;
  float strength = 1;
  float chroma_strength = -1;
  float temporal_strength = 1;
  float shot_noise = 0;
  float read_noise = 0;
  float black_level = 0;
  float measured_sigma = 0;
};

void install_properties(GObjectClass* type);
void write_property(Properties& properties, guint id, const GValue* value);
void read_property(const Properties& properties, guint id, GValue* value);

// All but the frame's size and format.
Config make_config(const Properties& properties);

}  // namespace sureband::gst

#endif  // SUREBAND_EXAMPLES_GSTREAMER_PROPERTIES_H_
