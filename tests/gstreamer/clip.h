// Noisy frames laid out as GStreamer would, and what the library itself makes of them.
#ifndef SUREBAND_TESTS_GSTREAMER_CLIP_H_
#define SUREBAND_TESTS_GSTREAMER_CLIP_H_

#include <gst/video/video.h>

#include <string>
#include <vector>

#include "sureband/sureband.hpp"

namespace sureband::gst_test {

using Bytes = std::vector<uint8_t>;

struct Clip {
  // `gst_name` is a format of video/x-raw or video/x-bayer, and `name` the library's for it.
  Clip(const char* gst_name, const char* name, uint32_t width, uint32_t height);

  // Moves the planes apart and widens their rows, as a driver may.
  void pad(int extra_stride, size_t gap);

  // Padding is as noisy as the rest. Each call gives the next frame.
  Bytes next_frame();

  std::string caps;
  GstVideoInfo info{};
  Config config;
  uint32_t frames_made = 0;
};

class Reference {
 public:
  explicit Reference(const Clip& clip);
  Bytes denoise(Bytes frame);

  Denoiser denoiser;

 private:
  GstVideoInfo info_;
  Bytes workspace_;
  Bytes history_;
};

}  // namespace sureband::gst_test

#endif  // SUREBAND_TESTS_GSTREAMER_CLIP_H_
