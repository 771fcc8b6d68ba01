#include "frame_map.h"

#include <algorithm>

namespace sureband::gst {
namespace {

constexpr const char* kRaw = "video/x-raw";
constexpr const char* kBayer = "video/x-bayer";

struct KnownFormat {
  const char* media_type;
  const char* name;
  Format format;
};

constexpr KnownFormat kFormats[] = {
    {kRaw, "NV12", {Layout::nv12, 8}},
    {kRaw, "NV21", {Layout::nv21, 8}},
    {kRaw, "I420", {Layout::yuv420p, 8}},
    {kRaw, "YV12", {Layout::yuv420p, 8}},
    {kRaw, "Y42B", {Layout::yuv422p, 8}},
    {kRaw, "Y444", {Layout::yuv444p, 8}},
    {kRaw, "Y41B", {Layout::yuv411p, 8}},
    {kRaw, "YUY2", {Layout::yuyv, 8}},
    {kRaw, "UYVY", {Layout::uyvy, 8}},
    {kRaw, "P010_10LE", {Layout::p010, 10}},
    {kRaw, "P012_LE", {Layout::p010, 12}},
    {kRaw, "P016_LE", {Layout::p010, 16}},
    {kRaw, "I420_10LE", {Layout::yuv420p, 10}},
    {kRaw, "I422_10LE", {Layout::yuv422p, 10}},
    {kRaw, "Y444_10LE", {Layout::yuv444p, 10}},
    {kRaw, "RGB", {Layout::rgb, 8}},
    {kRaw, "BGR", {Layout::bgr, 8}},
    {kRaw, "RGBA", {Layout::rgba, 8}},
    {kRaw, "RGBx", {Layout::rgba, 8}},
    {kRaw, "BGRA", {Layout::bgra, 8}},
    {kRaw, "BGRx", {Layout::bgra, 8}},
    {kRaw, "ARGB", {Layout::argb, 8}},
    {kRaw, "xRGB", {Layout::argb, 8}},
    {kRaw, "ABGR", {Layout::abgr, 8}},
    {kRaw, "xBGR", {Layout::abgr, 8}},
    {kRaw, "GRAY8", {Layout::gray, 8}},
    {kRaw, "GRAY16_LE", {Layout::gray, 16}},
    {kBayer, "bggr", {Layout::bggr, 8}},
    {kBayer, "rggb", {Layout::rggb, 8}},
    {kBayer, "grbg", {Layout::grbg, 8}},
    {kBayer, "gbrg", {Layout::gbrg, 8}},
};

bool read_bayer_size(const GstStructure* structure, GstVideoInfo& info) {
  int width = 0;
  int height = 0;
  return gst_structure_get_int(structure, "width", &width) &&
         gst_structure_get_int(structure, "height", &height) &&
         gst_video_info_set_format(&info, GST_VIDEO_FORMAT_GRAY8, static_cast<guint>(width),
                                   static_cast<guint>(height));
}

}  // namespace

GstCaps* supported_caps() {
  GstCaps* caps = gst_caps_new_empty();
  for (const char* media_type : {kRaw, kBayer}) {
    GValue names = G_VALUE_INIT;
    gst_value_list_init(&names, 0);
    for (const KnownFormat& known : kFormats) {
      if (!g_str_equal(known.media_type, media_type)) continue;
      GValue name = G_VALUE_INIT;
      g_value_set_static_string(g_value_init(&name, G_TYPE_STRING), known.name);
      gst_value_list_append_and_take_value(&names, &name);
    }
    GstStructure* structure =
        gst_structure_new(media_type, "width", GST_TYPE_INT_RANGE, 1, SUREBAND_MAX_WIDTH, "height",
                          GST_TYPE_INT_RANGE, 1, SUREBAND_MAX_HEIGHT, nullptr);
    gst_structure_take_value(structure, "format", &names);
    gst_caps_append_structure(caps, structure);
  }
  return caps;
}

std::optional<StreamFormat> read_caps(const GstCaps* caps) {
  const GstStructure* structure = gst_caps_get_structure(caps, 0);
  const char* name = gst_structure_get_string(structure, "format");
  for (const KnownFormat& known : kFormats) {
    if (!gst_structure_has_name(structure, known.media_type) || g_strcmp0(name, known.name) != 0) {
      continue;
    }
    StreamFormat stream{known.format, g_str_equal(known.media_type, kBayer)};
    if (stream.bayer ? read_bayer_size(structure, stream.info)
                     : gst_video_info_from_caps(&stream.info, caps) != 0) {
      return stream;
    }
  }
  return std::nullopt;
}

FrameMap::FrameMap(StreamFormat& stream, const Requirements& needs, GstBuffer* buffer)
    : needs_(needs), buffer_(buffer) {
  ok_ = stream.bayer ? map_bayer(stream.info) : map_video(stream.info);
}

FrameMap::~FrameMap() {
  if (video_) gst_video_frame_unmap(&*video_);
  if (bayer_) gst_buffer_unmap(buffer_, &*bayer_);
}

// GStreamer itself does not check that the rows which a video meta describes lie in the buffer.
bool FrameMap::set_plane(guint plane, const GstMapInfo& memory, size_t offset, int stride) {
  if (offset > memory.size) return false;
  const auto first_row = static_cast<int64_t>(offset);
  const int64_t last_row = first_row + int64_t{stride} * (needs_.rows[plane] - 1);
  const int64_t end = std::max(first_row, last_row) + static_cast<int64_t>(needs_.row_bytes[plane]);
  image_.data[plane] = memory.data + offset;
  image_.stride[plane] = stride;
  return last_row >= 0 && end <= static_cast<int64_t>(memory.size);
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
bool FrameMap::map_bayer(const GstVideoInfo& info) {
  GstMapInfo memory;
  if (!gst_buffer_map(buffer_, &memory, GST_MAP_READWRITE)) return false;
  bayer_ = memory;
  if (const GstVideoMeta* meta = gst_buffer_get_video_meta(buffer_)) {
    return set_plane(0, memory, meta->offset[0], meta->stride[0]);
  }
  // Not every source pads its rows to four bytes.
  const bool tight = memory.size == needs_.row_bytes[0] * needs_.rows[0];
  return set_plane(0, memory, 0, tight ? info.width : info.stride[0]);
}

}  // namespace sureband::gst
