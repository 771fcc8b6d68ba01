// From GStreamer's caps to the library's formats.
#ifndef SUREBAND_EXAMPLES_GSTREAMER_STREAM_FORMAT_H_
#define SUREBAND_EXAMPLES_GSTREAMER_STREAM_FORMAT_H_

#include <gst/video/video.h>

#include <functional>
#include <optional>

#include "sureband/sureband.hpp"

namespace sureband::gst {

struct StreamFormat {
  Format format{};
  bool bayer = false;
  GstVideoInfo info{};  // For Bayer, that of a grey frame of the same size.
};

// The formats that `wanted` is true of. The caller owns the result.
GstCaps* supported_caps(const std::function<bool(Format)>& wanted);

std::optional<StreamFormat> read_caps(const GstCaps* caps);

// GStreamer's name for a format, or null if the element takes none for it.
const char* caps_name(Format format);

}  // namespace sureband::gst

#endif  // SUREBAND_EXAMPLES_GSTREAMER_STREAM_FORMAT_H_
