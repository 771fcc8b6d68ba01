#include "examples/cli/frame/channels.h"

#include <algorithm>
#include <cmath>

#include "tests/cli/files.h"

namespace sureband::cli::test {
namespace {

// The codes of each colour channel in turn, for a frame of two rows.
Codes channel_codes(const char* name, uint32_t width, const std::string& bytes) {
  Format format;
  REQUIRE(parse_format(name, format).ok());
  Frame frame;
  frame.reshape(Shape::video(width, 2, format));
  REQUIRE(frame.size() == bytes.size());
  std::copy(bytes.begin(), bytes.end(), frame.data());
  Codes codes;
  for (const Channel& channel : colour_channels(frame)) {
    for (uint32_t i = 0; i < channel.width() * channel.height(); ++i) {
      const double level = channel.level(i % channel.width(), i / channel.width());
      codes.push_back(static_cast<uint32_t>(std::lround(level * frame.shape().white)));
    }
  }
  return codes;
}

}  // namespace

TEST_SUITE_BEGIN("formats");

TEST_CASE("channels are read from literal bytes in every order") {
  const Codes six = {1, 2, 3, 4, 5, 6};
  const Codes eight = {1, 2, 3, 4, 5, 6, 7, 8};
  CHECK(channel_codes("yuv420p", 2, "\1\2\3\4\5\6") == six);
  CHECK(channel_codes("nv21", 2, "\1\2\3\4\6\5") == six);
  CHECK(channel_codes("p010le", 2, "\x40\0\x80\0\xC0\0\0\1\x40\1\x80\1"s) == six);
  CHECK(channel_codes("yuyv422", 2, "\1\5\2\7\3\6\4\10") == eight);
  CHECK(channel_codes("uyvy422", 2, "\5\1\7\2\6\3\10\4") == eight);
  CHECK(channel_codes("YVU420", 2, "\1\2\3\4\6\5") == six);
  CHECK(channel_codes("nv61", 2, "\1\2\3\4\7\5\10\6") == eight);
  CHECK(channel_codes("nv24", 1, "\1\2\3\5\4\6") == six);
  CHECK(channel_codes("YVYU", 2, "\1\7\2\5\3\10\4\6") == eight);
  CHECK(channel_codes("VYUY", 2, "\7\1\5\2\10\3\6\4") == eight);
  CHECK(channel_codes("Y14P", 4, "\0\0\0\0\x81\x30\x10\0\0\0\0\x85\x71\x20"s) == eight);
  CHECK(channel_codes("bgr24", 1, "\5\3\1\6\4\2") == six);
  CHECK(channel_codes("argb", 1, "a\1\3\5a\2\4\6") == six);
  CHECK(channel_codes("SRGGB10_CSI2P", 4, "\0\0\0\0\xE4\1\1\1\1\xE4"s) ==
        Codes{0, 1, 2, 3, 4, 5, 6, 7});
  CHECK(channel_codes("SBGGR12_CSI2P", 2, "\0\0\x21\1\2\x43"s) == Codes{1, 2, 19, 36});
}

TEST_CASE("a stride applies to chroma planes in proportion") {
  Shape shape = Shape::video(6, 4, {Layout::yuv420p, 8});
  shape.stride = 16;
  CHECK(Arrangement(shape).bytes == 16 * 4 + 2 * 8 * 2);
  shape.format.layout = Layout::nv12;
  CHECK(Arrangement(shape).planes[1].stride == 16);
  shape.format.layout = Layout::nv24;
  CHECK(Arrangement(shape).planes[1].stride == 32);
}

TEST_SUITE_END();
}  // namespace sureband::cli::test
