// Reads single samples of a frame in any layout, to convert, score or show it.
#ifndef SUREBAND_EXAMPLES_CLI_FRAME_CHANNELS_H_
#define SUREBAND_EXAMPLES_CLI_FRAME_CHANNELS_H_

#include <cstddef>
#include <cstdint>
#include <vector>

#include "examples/cli/frame/frame.h"

namespace sureband::cli {

class Channel {
 public:
  // Every `step`th sample of a plane's rows from the `first`, one for each `step_x` frame columns.
  Channel(const Frame& frame, uint32_t plane, uint32_t first, uint32_t step, uint32_t step_x = 1);

  [[nodiscard]] uint32_t width() const { return (shape_.width + step_x_ - 1) / step_x_; }
  [[nodiscard]] uint32_t height() const { return rows_; }

  // Black is 0 and white is 1; floats are as they are.
  [[nodiscard]] double level(uint32_t x, uint32_t y) const;
  // The same for the sample that covers a pixel of the frame.
  [[nodiscard]] double level_at_pixel(uint32_t x, uint32_t y) const {
    return level(x / step_x_, rows_ < shape_.height ? y / 2 : y);
  }

  // For integers, the sample itself.
  [[nodiscard]] uint32_t code_at(uint32_t x, uint32_t y) const {
    return code(first_row_ + y * stride_, first_ + size_t{x} * step_);
  }
  // For integers that are not packed: where a row's samples start, and how far apart they are.
  [[nodiscard]] const uint8_t* first_sample(uint32_t y) const {
    return first_row_ + y * stride_ + first_ * shape_.sample_bytes();
  }
  [[nodiscard]] uint32_t step() const { return step_; }
  // Whether a row is an array of this channel's codes and nothing else.
  [[nodiscard]] bool is_plain() const {
    return step_ == 1 && !shape_.is_csi2p() && shape_.format.layout != Layout::p010;
  }

  // The alpha of a frame that has it.
  static Channel alpha_of(const Frame& frame);

 private:
  [[nodiscard]] uint32_t code(const uint8_t* row, size_t index) const;

  Shape shape_;
  const uint8_t* first_row_;
  double origin_;
  size_t stride_;
  uint32_t rows_, first_, step_, step_x_;
};

// Grey; a Bayer mosaic; Y, Cb and Cr; or R, G and B.
std::vector<Channel> colour_channels(const Frame& frame);
// The same, and then any alpha.
std::vector<Channel> all_channels(const Frame& frame);

// The rows of a grey, Bayer or RGB frame as picture files order them: grey or R, G, B, then any
// alpha, scaled so that white becomes `white` (or floats with white at 1, if that is 0).
class PictureRows {
 public:
  PictureRows(const Frame& frame, uint32_t white);

  [[nodiscard]] uint32_t channels() const { return static_cast<uint32_t>(channels_.size()); }
  [[nodiscard]] size_t row_bytes() const { return row_.size(); }
  // The caller may change the row, which lasts until the next call.
  uint8_t* row(uint32_t y);

 private:
  const Frame& frame_;
  std::vector<Channel> channels_;
  Shape wanted_;
  std::vector<uint8_t> row_;
};

// 255 or 65535, whichever a frame's integers fit.
inline uint32_t full_white(const Shape& shape) { return shape.format.bits > 8 ? 65535 : 255; }

}  // namespace sureband::cli

#endif  // SUREBAND_EXAMPLES_CLI_FRAME_CHANNELS_H_
