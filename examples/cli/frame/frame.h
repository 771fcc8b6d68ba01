// One picture or video frame in memory.
#ifndef SUREBAND_EXAMPLES_CLI_FRAME_FRAME_H_
#define SUREBAND_EXAMPLES_CLI_FRAME_FRAME_H_

#include <array>
#include <cstddef>
#include <cstdint>
#include <string>

#include "examples/cli/frame/buffer.h"
#include "examples/cli/frame/metadata.h"
#include "sureband/sureband.hpp"

namespace sureband::cli {

static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__,
              "the library's words are little-endian, and the codecs' are the host's");

inline constexpr uint64_t kMaxFrameBytes = (uint64_t{1} << 32) - 1;

// Alpha that the library has no layout for, and so never sees.
enum class ExtraAlpha : uint8_t {
  none,
  interleaved,  // After each grey sample.
  plane,        // After the other planes, and as large as the first.
};

// Numbers that the library has no format for. A frame holds them as floats.
enum class StoredAs : uint8_t { it_is, int8, int16, float16, int32, uint32, float64 };

struct Shape {
  uint32_t width = 0;
  uint32_t height = 0;
  Format format{};
  uint32_t white = 0;  // The largest code, which may be less than the bits allow; 0 for floats.
  ExtraAlpha extra_alpha = ExtraAlpha::none;
  uint32_t stride = 0;  // Of the first plane, or 0 for rows without padding.
  StoredAs stored_as = StoredAs::it_is;
  bool full_range = false;  // YUV that is known to span all codes.

  // Grey, grey and alpha, RGB or RGBA, for 1 to 4 interleaved channels.
  static Shape picture(uint32_t width, uint32_t height, uint32_t channels, uint32_t white);
  static Shape video(uint32_t width, uint32_t height, Format format);

  [[nodiscard]] bool is_float() const { return format.bits == 32; }
  [[nodiscard]] bool has_more_digits_than_floats() const { return stored_as >= StoredAs::int32; }
  [[nodiscard]] size_t sample_bytes() const { return (format.bits + 7) / 8; }
  [[nodiscard]] bool is_yuv() const;
  [[nodiscard]] bool is_csi2p() const;
  [[nodiscard]] bool is_rgb() const;
  [[nodiscard]] bool is_bayer() const;
  [[nodiscard]] bool has_alpha() const;
  [[nodiscard]] std::string description() const;  // "640x480 8-bit RGB"
  bool operator==(const Shape& other) const;
};

struct Plane {
  size_t offset = 0;
  size_t stride = 0;
  size_t row_bytes = 0;
  uint32_t rows = 0;
};

// Where a shape's planes lie when they follow one another.
struct Arrangement {
  Arrangement() = default;
  // Refuses a shape that the library does not take, or that is past the limits.
  explicit Arrangement(const Shape& shape);

  std::array<Plane, SUREBAND_MAX_PLANES> planes{};
  uint32_t plane_count = 0;
  size_t bytes = 0;
};

class Frame {
 public:
  // Leaves the samples undefined. Costs nothing if the shape is as it was.
  void reshape(const Shape& shape);
  void copy_from(const Frame& other);

  [[nodiscard]] const Shape& shape() const { return shape_; }
  [[nodiscard]] const Arrangement& arrangement() const { return arrangement_; }
  [[nodiscard]] uint8_t* data() { return samples_.data(); }
  [[nodiscard]] const uint8_t* data() const { return samples_.data(); }
  [[nodiscard]] size_t size() const { return samples_.size(); }
  [[nodiscard]] uint8_t* row(uint32_t y) { return data() + y * arrangement_.planes[0].stride; }
  [[nodiscard]] const uint8_t* row(uint32_t y) const {
    return data() + y * arrangement_.planes[0].stride;
  }
  [[nodiscard]] Metadata& metadata() { return metadata_; }
  [[nodiscard]] const Metadata& metadata() const { return metadata_; }

  // The integer samples of a frame that has no padding or packing, counted from the first.
  [[nodiscard]] size_t code_count() const { return size() / shape_.sample_bytes(); }
  [[nodiscard]] uint32_t code(size_t index) const {
    return load_code(data(), index, shape_.sample_bytes());
  }
  void set_code(size_t index, uint32_t value) {
    store_code(data(), index, shape_.sample_bytes(), value);
  }

  static uint32_t load_code(const uint8_t* codes, size_t index, size_t code_bytes) {
    if (code_bytes == 1) return codes[index];
    return codes[2 * index] | uint32_t{codes[2 * index + 1]} << 8;
  }
  static void store_code(uint8_t* codes, size_t index, size_t code_bytes, uint32_t value) {
    codes[index * code_bytes] = static_cast<uint8_t>(value);
    if (code_bytes == 2) codes[2 * index + 1] = static_cast<uint8_t>(value >> 8);
  }

 private:
  Shape shape_;
  Arrangement arrangement_;
  Buffer samples_;
  Metadata metadata_;
};

// Luma columns for each chroma column of a YUV layout.
uint32_t chroma_step_x(Layout layout);

// Turns big-endian samples into little-endian ones, or back.
void swap_bytes(uint8_t* samples, size_t bytes, size_t sample_bytes);

}  // namespace sureband::cli

#endif  // SUREBAND_EXAMPLES_CLI_FRAME_FRAME_H_
