// Between the RGB of picture files and the YUV of a Y4M stream. Y4M does not name its matrix, and
// FFmpeg takes it for BT.601.
#ifndef SUREBAND_EXAMPLES_CLI_FRAME_VIDEO_COLOUR_H_
#define SUREBAND_EXAMPLES_CLI_FRAME_VIDEO_COLOUR_H_

#include <array>

#include "examples/cli/frame/frame.h"

namespace sureband::cli {

using Colour = std::array<double, 3>;  // Each from 0 to 1, for the least and the greatest code.

// For a sample of a frame of this shape. The result may lie outside that range.
Colour yuv_to_rgb(const Colour& yuv, const Shape& shape);

// Whether other programs would read these samples rightly from a grey Y4M stream.
bool is_y4m_grey(const Shape& shape);

// These take integers without alpha, give 8 or 16 bits, and keep no metadata.
void convert_to_rgb(const Frame& yuv, Frame& rgb);
// RGB becomes YUV 4:4:4 in limited range, and grey and Bayer become grey.
void convert_for_y4m(const Frame& picture, Frame& video);

}  // namespace sureband::cli

#endif  // SUREBAND_EXAMPLES_CLI_FRAME_VIDEO_COLOUR_H_
