#include "buffer_layout.h"

#include <algorithm>

namespace sureband::gst {
namespace {

constexpr Status refuse(const char* message) { return {Code::invalid_argument, message}; }

constexpr uint64_t round_up(uint64_t value, uint64_t unit) {
  return (value + unit - 1) / unit * unit;
}

constexpr uint64_t kWidestAlignment = 1024;

// Drivers round a row up to a power of two, and some also the rows up to a block or the buffer up
// to a page. Returns the one stride that explains the size, or 0 if none or several do.
uint64_t stride_from_size(uint64_t size, uint64_t row_bytes, uint64_t rows) {
  uint64_t found = size % rows == 0 && size / rows >= row_bytes ? size / rows : 0;
  for (uint64_t alignment = 1; alignment <= kWidestAlignment; alignment *= 2) {
    const uint64_t stride = round_up(row_bytes, alignment);
    const bool explains = size == round_up(stride * rows, 4096) ||
                          size == stride * round_up(rows, 16) ||
                          size == stride * round_up(rows, 32);
    if (!explains) continue;
    if (found != 0 && found != stride) return 0;
    found = stride;
  }
  return found;
}

Status find_bayer_stride(const GstVideoInfo& info, uint64_t size, guint given, int& stride) {
  const auto rows = static_cast<uint64_t>(info.height);
  const auto sample_bytes = static_cast<uint64_t>(GST_VIDEO_INFO_COMP_PSTRIDE(&info, 0));
  const uint64_t row_bytes = static_cast<uint64_t>(info.width) * sample_bytes;
  if (size < row_bytes * rows) return refuse("buffer: too short for its caps");
  // GStreamer's own elements round the width up to four samples.
  const uint64_t usual = round_up(row_bytes, 4 * sample_bytes);
  uint64_t found = given;
  if (found == 0) found = size == usual * rows ? usual : stride_from_size(size, row_bytes, rows);
  if (found == 0 || found > G_MAXINT) {
    return refuse("buffer: no video meta gives its stride, and nor does its size; set `stride`");
  }
  stride = static_cast<int>(found);
  return {};
}

// Without a video meta the caps promise the usual strides, but some cameras' sources break that.
bool has_unannounced_padding(const GstVideoInfo& info, uint64_t size) {
  const auto usual = static_cast<uint64_t>(info.stride[0]);
  for (uint64_t alignment = 8; alignment <= kWidestAlignment; alignment *= 2) {
    if (size > info.size && size * usual == info.size * round_up(usual, alignment)) return true;
  }
  return false;
}

// The caps' size may be the cropped one, as after videocrop, or the whole frame's.
Status find_region(const StreamFormat& stream, const GstVideoMeta* meta,
                   const GstVideoCropMeta* crop, Region& region) {
  const GstVideoInfo& info = stream.info;
  region = {0, 0, static_cast<uint32_t>(info.width), static_cast<uint32_t>(info.height)};
  const uint64_t width = meta != nullptr ? meta->width : region.width;
  const uint64_t height = meta != nullptr ? meta->height : region.height;
  if (width < region.width || height < region.height) {
    return refuse("buffer: its video meta is smaller than its caps");
  }
  if (crop == nullptr || crop->width == 0 || crop->height == 0) return {};
  const uint64_t right = uint64_t{crop->x} + crop->width;
  const uint64_t bottom = uint64_t{crop->y} + crop->height;
  if (right > width || bottom > height) return refuse("buffer: its crop meta leaves the frame");
  const uint32_t across = stream.bayer ? 2 : 1U << GST_VIDEO_FORMAT_INFO_W_SUB(info.finfo, 1);
  const uint32_t down = stream.bayer ? 2 : 1U << GST_VIDEO_FORMAT_INFO_H_SUB(info.finfo, 1);
  region.x = crop->x / across * across;
  region.y = crop->y / down * down;
  region.width = static_cast<uint32_t>(std::min(round_up(right, across), width) - region.x);
  region.height = static_cast<uint32_t>(std::min(round_up(bottom, down), height) - region.y);
  return {};
}

}  // namespace

Status find_layout(const StreamFormat& stream, GstBuffer* buffer, guint given_stride,
                   BufferLayout& layout) {
  const GstVideoInfo& info = stream.info;
  const GstVideoMeta* meta = gst_buffer_get_video_meta(buffer);
  // libcamerasrc gives Bayer a meta that describes no plane.
  if (stream.bayer && meta != nullptr && (meta->n_planes == 0 || meta->stride[0] == 0)) {
    meta = nullptr;
  }
  const Status status =
      find_region(stream, meta, gst_buffer_get_video_crop_meta(buffer), layout.region);
  if (!status.ok()) return status;

  const size_t size = gst_buffer_get_size(buffer);
  if (stream.bayer) {
    if (meta == nullptr) return find_bayer_stride(info, size, given_stride, layout.stride);
    layout.offset = meta->offset[0];
    layout.stride = meta->stride[0];
  } else if (meta == nullptr) {
    if (has_unannounced_padding(info, size)) {
      return refuse("buffer: its size shows padded rows, but it has no video meta to say so");
    }
  } else if (meta->format != GST_VIDEO_INFO_FORMAT(&info) ||
             meta->n_planes < GST_VIDEO_INFO_N_PLANES(&info)) {
    return refuse("buffer: its video meta is for another format than its caps");
  }
  return {};
}

}  // namespace sureband::gst
