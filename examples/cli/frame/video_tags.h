// What a file states about showing its frames as a video.
#ifndef SUREBAND_EXAMPLES_CLI_FRAME_VIDEO_TAGS_H_
#define SUREBAND_EXAMPLES_CLI_FRAME_VIDEO_TAGS_H_

#include <cstdint>

namespace sureband::cli {

// Unknown unless both terms are above zero.
struct Ratio {
  int numerator = 0;
  int denominator = 0;

  [[nodiscard]] bool known() const { return numerator > 0 && denominator > 0; }
};

enum class FieldOrder : uint8_t { progressive, top_first, bottom_first };

// Where a 4:2:0 chroma sample lies among its four luma samples.
enum class ChromaSite : uint8_t { unknown, centre, left, top_left };

// Colour is described by the numbers of ITU-T H.273, as codecs and FFmpeg do.
inline constexpr uint8_t kUnspecifiedColour = 2;
inline constexpr uint8_t kBt709Matrix = 1;

struct VideoTags {
  [[nodiscard]] Ratio rate_or_default() const { return rate.known() ? rate : Ratio{25, 1}; }

  Ratio rate;          // Frames a second.
  bool timed = false;  // The file says when each frame is shown, so the rate is not ours to set.
  Ratio aspect;        // Of a pixel.
  FieldOrder field_order = FieldOrder::progressive;
  ChromaSite chroma_site = ChromaSite::unknown;
  uint8_t primaries = kUnspecifiedColour;
  uint8_t transfer = kUnspecifiedColour;
  uint8_t matrix = kUnspecifiedColour;
  bool limited_range = false;  // Stated, and not just assumed. Shape::full_range is the opposite.
};

}  // namespace sureband::cli

#endif  // SUREBAND_EXAMPLES_CLI_FRAME_VIDEO_TAGS_H_
