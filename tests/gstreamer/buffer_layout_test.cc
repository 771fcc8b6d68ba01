// Buffers as libcamerasrc, drivers and videocrop hand them over.
#include <array>

#include "harness.h"

namespace sureband::gst_test {
namespace {

// As libcamerasrc makes it: GStreamer has no video format for Bayer, and so no planes.
GstBuffer* from_libcamera(const Clip& clip, Bytes& frame) {
  GstBuffer* buffer = wrap(frame);
  GstVideoInfo info;
  gst_video_info_init(&info);
  gst_buffer_add_video_meta_full(buffer, GST_VIDEO_FRAME_FLAG_NONE, GST_VIDEO_FORMAT_ENCODED,
                                 clip.config.width, clip.config.height, 0, info.offset,
                                 info.stride);
  return buffer;
}

TEST_CASE("layout: a Bayer buffer's size gives its stride, where no meta does") {
  struct Case {
    const char* gst_name;
    const char* name;
    uint32_t width;
    int stride;
    size_t size;
  };
  const Case cases[] = {
      {"gbrg", "SGBRG8", 1296, 1312, size_t{1312} * 36},
      {"gbrg", "SGBRG8", 1296, 1296, size_t{1296} * 36},
      {"rggb", "SRGGB8", 130, 130, size_t{130} * 36},
      {"bggr10le", "SBGGR10", 130, 264, size_t{264} * 36},
      {"bggr16le", "SBGGR16", 1296, 2624, size_t{2624} * 48},  // Rows in blocks of 16.
      {"rggb12le", "SRGGB12", 2028, 4064, size_t{4064} * 36},
      {"grbg", "SGRBG8", 1280, 1280, size_t{4096} * 12},  // Whole pages.
  };
  for (const Case& given : cases) {
    for (const bool empty_meta : {false, true}) {
      Clip clip(given.gst_name, given.name, given.width, 36);
      clip.info.stride[0] = given.stride;
      clip.info.size = given.size;
      INFO(clip.caps, " stride ", given.stride);
      Bytes frame = clip.next_frame();
      const Bytes wanted = Reference(clip).denoise(frame);
      CHECK(Element(clip).push(empty_meta ? from_libcamera(clip, frame) : wrap(frame)) ==
            GST_FLOW_OK);
      CHECK((frame == wanted));
    }
  }
}

TEST_CASE("layout: Bayer whose stride is in doubt is refused until the stride is set") {
  // No layout has the first size; the second is a page for a stride of 48, and exact for one of 64.
  for (const size_t size : {3333U, 4096U}) {
    Clip clip("rggb", "SRGGB8", 48, 64);
    clip.info.size = size;
    const Bytes noisy = clip.next_frame();
    Bytes frame = noisy;
    Element element(clip);
    CHECK(element.push(from_libcamera(clip, frame)) == GST_FLOW_ERROR);
    CHECK(element.message(GST_MESSAGE_ERROR).find("set `stride`") != std::string::npos);
    CHECK((frame == noisy));
    element.set("stride", "48");
    CHECK(element.push(from_libcamera(clip, frame)) == GST_FLOW_OK);
    CHECK((frame == Reference(clip).denoise(noisy)));
  }
}

TEST_CASE("layout: padded YUV without a meta, or with another format's, is refused") {
  Clip clip("NV12", "nv12", 1296, 36);
  Bytes frame(size_t{1344} * 54, 9);
  Element element(clip);
  CHECK(element.push(wrap(frame)) == GST_FLOW_ERROR);
  CHECK(element.message(GST_MESSAGE_ERROR).find("padded rows") != std::string::npos);
  CHECK(element.push(from_libcamera(clip, frame)) == GST_FLOW_ERROR);
  CHECK(element.message(GST_MESSAGE_ERROR).find("another format") != std::string::npos);
}

GstBuffer* cropped(GstBuffer* buffer, guint x, guint y, guint width, guint height) {
  GstVideoCropMeta* crop = gst_buffer_add_video_crop_meta(buffer);
  crop->x = x;
  crop->y = y;
  crop->width = width;
  crop->height = height;
  return buffer;
}

TEST_CASE("layout: a crop meta has the visible part filtered, and nothing else") {
  struct Case {
    const char* gst_name;
    const char* name;
    guint grown;                   // By which an odd corner widens the region.
    std::array<size_t, 3> starts;  // Of each plane's part, in a frame of 128x96 cut at (40, 20).
  };
  const Case cases[] = {
      {"GRAY8", "gray", 0, {20 * 128 + 40}},
      {"BGRx", "bgr0", 0, {20 * 512 + 160}},
      {"NV12", "nv12", 2, {20 * 128 + 40, 10 * 128 + 40}},
      {"YV12", "yuv420p", 2, {20 * 128 + 40, 10 * 64 + 20, 10 * 64 + 20}},
      {"YUY2", "yuyv422", 0, {20 * 256 + 80}},
      {"bggr12le", "SBGGR12", 2, {20 * 256 + 80}},
  };
  for (const Case& given : cases) {
    for (const guint odd : {0U, given.grown / 2}) {
      Clip whole(given.gst_name, given.name, 128, 96);
      INFO(whole.caps, " moved by ", odd);
      Bytes frame = whole.next_frame();
      Clip part(given.gst_name, given.name, 64 + 2 * odd, 48 + 2 * odd);
      for (size_t plane = 0; plane < 3; ++plane) {
        part.info.stride[plane] = whole.info.stride[plane];
        part.info.offset[plane] = whole.info.offset[plane] + given.starts[plane];
      }
      const Bytes wanted = Reference(part).denoise(frame);

      // Decoders leave the whole frame's size in the caps, and videocrop the part's.
      for (const std::string& caps : {whole.caps, Clip(given.gst_name, given.name, 64, 48).caps}) {
        whole.caps = caps;
        Element element(whole);
        Bytes result = frame;
        CHECK(element.push(cropped(element.with_meta(result), 40 + odd, 20 + odd, 64, 48)) ==
              GST_FLOW_OK);
        CHECK((result == wanted));
        CHECK(element.push(cropped(element.with_meta(result), 70, 0, 64, 48)) == GST_FLOW_ERROR);
      }
    }
  }
}

}  // namespace
}  // namespace sureband::gst_test
