// From GStreamer's buffers to the library's images.
#ifndef SUREBAND_EXAMPLES_GSTREAMER_FRAME_MAP_H_
#define SUREBAND_EXAMPLES_GSTREAMER_FRAME_MAP_H_

#include "buffer_layout.h"

namespace sureband::gst {

// The planes of a buffer's visible region, mapped for reading and writing for as long as this
// lives.
class FrameMap {
 public:
  FrameMap(StreamFormat& stream, const BufferLayout& layout, const Requirements& needs,
           GstBuffer* buffer);
  ~FrameMap();
  FrameMap(const FrameMap&) = delete;
  FrameMap& operator=(const FrameMap&) = delete;

  // False if the buffer cannot be written, or is too short for its caps and video meta.
  [[nodiscard]] bool ok() const { return ok_; }
  [[nodiscard]] const Destination& image() const { return image_; }

 private:
  bool set_plane(guint plane, const GstMapInfo& memory, size_t offset, int stride);
  bool map_video(GstVideoInfo& info);
  bool map_bayer(const BufferLayout& layout);

  const GstVideoFormatInfo* format_;
  Region region_;
  const Requirements& needs_;
  GstBuffer* buffer_;
  std::optional<GstVideoFrame> video_;
  std::optional<GstMapInfo> bayer_;
  Destination image_;
  bool ok_ = false;
};

}  // namespace sureband::gst

#endif  // SUREBAND_EXAMPLES_GSTREAMER_FRAME_MAP_H_
