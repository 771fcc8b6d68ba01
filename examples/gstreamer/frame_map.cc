#include "frame_map.h"

#include <algorithm>

namespace sureband::gst {

FrameMap::FrameMap(StreamFormat& stream, const BufferLayout& layout, const Requirements& needs,
                   GstBuffer* buffer)
    : format_(stream.info.finfo), region_(layout.region), needs_(needs), buffer_(buffer) {
  ok_ = stream.bayer ? map_bayer(layout) : map_video(stream.info);
}

FrameMap::~FrameMap() {
  if (video_) gst_video_frame_unmap(&*video_);
  if (bayer_) gst_buffer_unmap(buffer_, &*bayer_);
}

// GStreamer itself does not check that the rows which a video meta describes lie in the buffer.
bool FrameMap::set_plane(guint plane, const GstMapInfo& memory, size_t offset, int stride) {
  if (offset > memory.size) return false;
  // Plane p starts with component p, or has pixels as wide as that component's.
  const int64_t left = region_.x >> GST_VIDEO_FORMAT_INFO_W_SUB(format_, plane);
  const int64_t top = region_.y >> GST_VIDEO_FORMAT_INFO_H_SUB(format_, plane);
  const int64_t first_row = static_cast<int64_t>(offset) + top * stride +
                            left * GST_VIDEO_FORMAT_INFO_PSTRIDE(format_, plane);
  const int64_t last_row = first_row + int64_t{stride} * (needs_.rows[plane] - 1);
  const int64_t end = std::max(first_row, last_row) + static_cast<int64_t>(needs_.row_bytes[plane]);
  if (std::min(first_row, last_row) < 0 || end > static_cast<int64_t>(memory.size)) return false;
  image_.data[plane] = memory.data + first_row;
  image_.stride[plane] = stride;
  return true;
}

bool FrameMap::map_video(GstVideoInfo& info) {
  // A reference of the frame's own would make the buffer read-only.
  const int flags = GST_MAP_READWRITE | static_cast<int>(GST_VIDEO_FRAME_MAP_FLAG_NO_REF);
  GstVideoFrame frame;
  if (!gst_video_frame_map(&frame, &info, buffer_, static_cast<GstMapFlags>(flags))) return false;
  video_ = frame;
  for (guint plane = 0; plane < needs_.planes; ++plane) {
    // The library wants Cb before Cr, and YV12 has them the other way round.
    const guint stored = GST_VIDEO_FRAME_COMP_PLANE(&frame, plane);
    const GstMapInfo& memory = frame.map[frame.meta != nullptr ? stored : 0];
    const auto offset = static_cast<size_t>(static_cast<guint8*>(frame.data[stored]) - memory.data);
    if (!set_plane(plane, memory, offset, frame.info.stride[stored])) return false;
  }
  return true;
}

// GstVideoFrame knows no Bayer format.
bool FrameMap::map_bayer(const BufferLayout& layout) {
  GstMapInfo memory;
  if (!gst_buffer_map(buffer_, &memory, GST_MAP_READWRITE)) return false;
  bayer_ = memory;
  return set_plane(0, memory, layout.offset, layout.stride);
}

}  // namespace sureband::gst
