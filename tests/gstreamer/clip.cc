#include "clip.h"

#include <doctest/doctest.h>

#include <random>

namespace sureband::gst_test {

Clip::Clip(const char* gst_name, const char* name, uint32_t width, uint32_t height) {
  gst_init(nullptr, nullptr);
  const GstVideoFormat format = gst_video_format_from_string(gst_name);
  const bool bayer = format == GST_VIDEO_FORMAT_UNKNOWN;
  caps = std::string(bayer ? "video/x-bayer" : "video/x-raw") + ",format=" + gst_name +
         ",width=" + std::to_string(width) + ",height=" + std::to_string(height) +
         ",framerate=30/1";
  REQUIRE(parse_format(name, config.format).ok());
  const auto grey = config.format.bits == 8 ? GST_VIDEO_FORMAT_GRAY8 : GST_VIDEO_FORMAT_GRAY16_LE;
  REQUIRE(gst_video_info_set_format(&info, bayer ? grey : format, width, height));
  config.width = width;
  config.height = height;
  config.temporal = true;
}

void Clip::pad(int extra_stride, size_t gap) {
  info.size = 0;
  for (guint plane = 0; plane < GST_VIDEO_INFO_N_PLANES(&info); ++plane) {
    info.stride[plane] += extra_stride;
    info.offset[plane] = info.size + gap;
    info.size = info.offset[plane] + static_cast<size_t>(info.stride[plane] * info.height);
  }
}

Bytes Clip::next_frame() {
  std::mt19937 random(++frames_made);
  std::normal_distribution<float> noise(0, 8);
  const uint32_t bits = config.format.bits;
  const uint32_t shift = config.format.layout == Layout::p010 ? 16 - bits : 0;
  const auto stride = static_cast<size_t>(info.stride[0]);
  Bytes frame;
  while (frame.size() < info.size) {
    const float level = frame.size() % stride < stride / 2 ? 80 : 160;
    const auto code =
        static_cast<uint32_t>((level + noise(random)) * static_cast<float>(1U << (bits - 8)));
    frame.push_back(static_cast<uint8_t>(code << shift));
    if (bits > 8) frame.push_back(static_cast<uint8_t>(code << shift >> 8));
  }
  return frame;
}

Reference::Reference(const Clip& clip) : info_(clip.info) {
  Requirements needs;
  REQUIRE(query(clip.config, needs).ok());
  workspace_.resize(needs.workspace_bytes);
  history_.resize(needs.history_bytes);
  REQUIRE(
      denoiser
          .init(clip.config, workspace_.data(), workspace_.size(), history_.data(), history_.size())
          .ok());
}

Bytes Reference::denoise(Bytes frame) {
  const Bytes noisy = frame;
  Source source;
  Destination destination;
  for (guint plane = 0; plane < GST_VIDEO_INFO_N_PLANES(&info_); ++plane) {
    const bool swapped = GST_VIDEO_INFO_FORMAT(&info_) == GST_VIDEO_FORMAT_YV12 && plane > 0;
    const guint stored = swapped ? 3 - plane : plane;
    source.data[plane] = noisy.data() + info_.offset[stored];
    destination.data[plane] = frame.data() + info_.offset[stored];
    source.stride[plane] = destination.stride[plane] = info_.stride[stored];
  }
  REQUIRE(denoiser.process(source, destination).ok());
  // Otherwise an element that did nothing would pass.
  REQUIRE((frame != noisy));
  return frame;
}

}  // namespace sureband::gst_test
