#include "stream_format.h"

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
    {kRaw, "NV16", {Layout::nv16, 8}},
    {kRaw, "NV61", {Layout::nv61, 8}},
    {kRaw, "NV24", {Layout::nv24, 8}},
    {kRaw, "I420", {Layout::yuv420p, 8}},
    {kRaw, "YV12", {Layout::yuv420p, 8}},
    {kRaw, "Y42B", {Layout::yuv422p, 8}},
    {kRaw, "Y444", {Layout::yuv444p, 8}},
    {kRaw, "Y41B", {Layout::yuv411p, 8}},
    {kRaw, "YUY2", {Layout::yuyv, 8}},
    {kRaw, "UYVY", {Layout::uyvy, 8}},
    {kRaw, "YVYU", {Layout::yvyu, 8}},
    {kRaw, "VYUY", {Layout::vyuy, 8}},
    {kRaw, "P010_10LE", {Layout::p010, 10}},
    {kRaw, "P012_LE", {Layout::p010, 12}},
    {kRaw, "P016_LE", {Layout::p010, 16}},
    {kRaw, "I420_10LE", {Layout::yuv420p, 10}},
    {kRaw, "I422_10LE", {Layout::yuv422p, 10}},
    {kRaw, "Y444_10LE", {Layout::yuv444p, 10}},
    {kRaw, "I420_12LE", {Layout::yuv420p, 12}},
    {kRaw, "I422_12LE", {Layout::yuv422p, 12}},
    {kRaw, "Y444_12LE", {Layout::yuv444p, 12}},
    {kRaw, "Y444_16LE", {Layout::yuv444p, 16}},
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
    {kBayer, "bggr10le", {Layout::bggr, 10}},
    {kBayer, "rggb10le", {Layout::rggb, 10}},
    {kBayer, "grbg10le", {Layout::grbg, 10}},
    {kBayer, "gbrg10le", {Layout::gbrg, 10}},
    {kBayer, "bggr12le", {Layout::bggr, 12}},
    {kBayer, "rggb12le", {Layout::rggb, 12}},
    {kBayer, "grbg12le", {Layout::grbg, 12}},
    {kBayer, "gbrg12le", {Layout::gbrg, 12}},
    {kBayer, "bggr14le", {Layout::bggr, 14}},
    {kBayer, "rggb14le", {Layout::rggb, 14}},
    {kBayer, "grbg14le", {Layout::grbg, 14}},
    {kBayer, "gbrg14le", {Layout::gbrg, 14}},
    {kBayer, "bggr16le", {Layout::bggr, 16}},
    {kBayer, "rggb16le", {Layout::rggb, 16}},
    {kBayer, "grbg16le", {Layout::grbg, 16}},
    {kBayer, "gbrg16le", {Layout::gbrg, 16}},
};

bool read_bayer_info(const GstStructure* structure, StreamFormat& stream) {
  const auto grey = stream.format.bits == 8 ? GST_VIDEO_FORMAT_GRAY8 : GST_VIDEO_FORMAT_GRAY16_LE;
  int width = 0;
  int height = 0;
  if (!gst_structure_get_int(structure, "width", &width) ||
      !gst_structure_get_int(structure, "height", &height) ||
      !gst_video_info_set_format(&stream.info, grey, static_cast<guint>(width),
                                 static_cast<guint>(height))) {
    return false;
  }
  gst_structure_get_fraction(structure, "framerate", &stream.info.fps_n, &stream.info.fps_d);
  return true;
}

}  // namespace

GstCaps* supported_caps(const std::function<bool(Format)>& wanted) {
  GstCaps* caps = gst_caps_new_empty();
  for (const char* media_type : {kRaw, kBayer}) {
    GValue names = G_VALUE_INIT;
    gst_value_list_init(&names, 0);
    for (const KnownFormat& known : kFormats) {
      if (!g_str_equal(known.media_type, media_type) || !wanted(known.format)) continue;
      GValue name = G_VALUE_INIT;
      g_value_set_static_string(g_value_init(&name, G_TYPE_STRING), known.name);
      gst_value_list_append_and_take_value(&names, &name);
    }
    if (gst_value_list_get_size(&names) == 0) {
      g_value_unset(&names);
      continue;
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
    if (stream.bayer ? read_bayer_info(structure, stream)
                     : gst_video_info_from_caps(&stream.info, caps) != 0) {
      return stream;
    }
  }
  return std::nullopt;
}

const char* caps_name(Format format) {
  for (const KnownFormat& known : kFormats) {
    if (known.format.layout == format.layout && known.format.bits == format.bits) return known.name;
  }
  return nullptr;
}

}  // namespace sureband::gst
