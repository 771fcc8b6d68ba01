// Between the RGB of picture files and the YUV of video.
#ifndef SUREBAND_EXAMPLES_CLI_FRAME_VIDEO_COLOUR_H_
#define SUREBAND_EXAMPLES_CLI_FRAME_VIDEO_COLOUR_H_

#include <array>

#include "examples/cli/frame/frame.h"

namespace sureband::cli {

using Colour = std::array<double, 3>;  // Each from 0 to 1, for the least and the greatest code.

// The range and the matrix of a frame's YUV. A frame that names no matrix has BT.601's, as in
// FFmpeg.
class YuvCoding {
 public:
  explicit YuvCoding(const Frame& frame);

  // The result may lie outside the range of a Colour.
  [[nodiscard]] Colour to_rgb(const Colour& yuv) const;
  [[nodiscard]] Colour from_rgb(const Colour& rgb) const;
  // Null for a matrix that is not a weighting of red, green and blue, for which BT.601's stands in.
  [[nodiscard]] const char* matrix_name() const { return matrix_name_; }

 private:
  const char* matrix_name_ = nullptr;
  double red_share_, blue_share_;  // Of luma.
  double black_, luma_span_, neutral_, chroma_span_;
};

// Whether other programs would read these samples rightly from a grey Y4M stream.
bool is_y4m_grey(const Shape& shape);

// These take integers, and give 8 or 16 bits.
void convert_to_rgb(const Frame& yuv, Frame& rgb);
// Without alpha. RGB becomes YUV 4:4:4 by BT.601 in limited range; grey and Bayer become grey.
void convert_for_y4m(const Frame& picture, Frame& video);

}  // namespace sureband::cli

#endif  // SUREBAND_EXAMPLES_CLI_FRAME_VIDEO_COLOUR_H_
