// From GStreamer's caps and buffers to the library's formats and images.
#ifndef SUREBAND_EXAMPLES_GSTREAMER_FRAME_MAP_H_
#define SUREBAND_EXAMPLES_GSTREAMER_FRAME_MAP_H_

#include <gst/video/video.h>

#include <optional>

#include "sureband/sureband.hpp"

namespace sureband::gst {

struct StreamFormat {
  Format format{};
  bool bayer = false;
  GstVideoInfo info{};  // For Bayer, that of a grey frame of the same size.
};

// The caller owns the result.
GstCaps* supported_caps();

std::optional<StreamFormat> read_caps(const GstCaps* caps);

// A buffer's planes, mapped for reading and writing for as long as this lives.
class FrameMap {
 public:
  FrameMap(StreamFormat& stream, const Requirements& needs, GstBuffer* buffer);
  ~FrameMap();
  FrameMap(const FrameMap&) = delete;
  FrameMap& operator=(const FrameMap&) = delete;

  // False if the buffer cannot be written, or is too short for its caps and video meta.
  [[nodiscard]] bool ok() const { return ok_; }
  [[nodiscard]] const Destination& image() const { return image_; }

 private:
  bool set_plane(guint plane, const GstMapInfo& memory, size_t offset, int stride);
  bool map_video(GstVideoInfo& info);
  bool map_bayer(const GstVideoInfo& info);

  const Requirements& needs_;
  GstBuffer* buffer_;
  std::optional<GstVideoFrame> video_;
  std::optional<GstMapInfo> bayer_;
  Destination image_;
  bool ok_ = false;
};

}  // namespace sureband::gst

#endif  // SUREBAND_EXAMPLES_GSTREAMER_FRAME_MAP_H_
