// Between FFmpeg's pictures, in any of its pixel formats, and the command's frames.
#ifndef SUREBAND_EXAMPLES_CLI_FORMATS_VIDEO_PIXELS_H_
#define SUREBAND_EXAMPLES_CLI_FORMATS_VIDEO_PIXELS_H_

#include <optional>

#include "examples/cli/formats/video/libav.h"
#include "examples/cli/frame/frame.h"

struct SwsContext;

namespace sureband::cli::video {

inline AVPixelFormat format_of(const AVFrame& picture) {
  return static_cast<AVPixelFormat>(picture.format);
}
bool is_rgb(AVPixelFormat format);
bool is_full_range_yuv(AVPixelFormat format);  // The yuvj formats.

// The planar YUV, RGB, grey or Bayer frame that holds a format's samples unchanged, if any does.
std::optional<Shape> shape_of(AVPixelFormat format, int width, int height);
// Whether two formats hold the same samples, however they arrange them.
bool have_same_samples(AVPixelFormat first, AVPixelFormat second);
// The shallowest format that holds a frame of any layout. A Bayer mosaic counts as grey.
AVPixelFormat format_for(const Shape& shape);

// A picture with no samples yet, but with the size, format and tags of another.
Picture blank_like(const AVFrame& picture);

// For a format that shape_of() knows.
void load(const AVFrame& picture, Frame& frame);
// Gives samples to a blank picture of the frame's size, subsampling and kind of colour.
void store(const Frame& frame, AVFrame& picture);

class Converter {
 public:
  // Gives samples to a blank picture, in its own size, format, range and matrix.
  void convert(const AVFrame& from, AVFrame& to);

 private:
  std::vector<int> settings_;
  std::unique_ptr<SwsContext, void (*)(SwsContext*)> context_{nullptr, nullptr};
};

}  // namespace sureband::cli::video

#endif  // SUREBAND_EXAMPLES_CLI_FORMATS_VIDEO_PIXELS_H_
