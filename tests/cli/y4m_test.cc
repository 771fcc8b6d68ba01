#include "tests/cli/files.h"

namespace sureband::cli::test {
TEST_SUITE_BEGIN("formats");

TEST_CASE("each Y4M colour space has its own size of frame, and its tags are passed on") {
  // Bytes in a frame of 5x3, whose chroma sizes round up.
  const std::pair<const char*, size_t> spaces[] = {
      {"", 27},           {"C420jpeg", 27},       {"C420", 27},
      {"C420mpeg2", 27},  {"C420paldv", 27},      {"C411", 27},
      {"C422", 33},       {"C444", 45},           {"C444alpha", 60},
      {"Cmono", 15},      {"C420p10", 54},        {"C422p12", 66},
      {"C444p16", 90},    {"Cmono9", 30},         {"Cmono16", 30},
      {"XYSCSS=444", 45}, {"C422 XYSCSS=444", 33}};
  for (const auto& space : spaces) {
    const std::string file = "YUV4MPEG2 W5 H3 F30000:1001 It "s + space.first +
                             " XCOLORRANGE=FULL\nFRAME Itii Xa=b\n" + std::string(space.second, 1);
    CAPTURE(file);
    CHECK(encode("y4m", decode(file)) == file);
  }
}

TEST_CASE("Y4M headers may have CRLF, extra spaces and any order") {
  CHECK(bytes_of(decode("YUV4MPEG2  Cmono   H1 W2\r\nFRAME\r\n\r\n")) == "\r\n");
}

TEST_CASE("a frame from elsewhere gets a Y4M header, and loses its padding") {
  Shape shape = Shape::video(1, 2, {Layout::gray, 12});
  shape.stride = 4;
  CHECK(encode("y4m", make_frame(shape, 0)) ==
        "YUV4MPEG2 W1 H2 F25:1 Ip A0:0 Cmono12\nFRAME\n\x55\x05\x55\x05");
}

TEST_CASE("bad Y4M streams are refused by cause") {
  CHECK_CONTAINS(refusal("YUV4MPEG2 H2\n"), "no width (W)");
  CHECK_CONTAINS(refusal("YUV4MPEG2 W2 H2.5\n"), "bad height (H): 'H2.5'");
  CHECK_CONTAINS(refusal("YUV4MPEG2 W2 H2 C410\n"), "colour space '410'");
  CHECK_CONTAINS(refusal("YUV4MPEG2 W2 H2000000\n"), "1048576");
  CHECK_CONTAINS(refusal("YUV4MPEG2 W2 H2"), "truncated");
  CHECK_CONTAINS(refusal("YUV4MPEG2 W2 H2\nFRAME\nabc"), "expected 6 bytes");
  CHECK_CONTAINS(refusal("YUV4MPEG2 W2 H2\nFRAME\nabcdefgh"), "expected 'FRAME'");
  CHECK_CONTAINS(refusal("YUV4MPEG2 X" + std::string(kMaxHeaderBytes, 'a')), "limit of 65536");
}

TEST_SUITE_END();
}  // namespace sureband::cli::test
