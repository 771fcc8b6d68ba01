#if SUREBAND_HAVE_JPEG
#include <cstdlib>

#include "tests/cli/files.h"

namespace sureband::cli::test {
TEST_SUITE_BEGIN("formats");

TEST_CASE("JPEG keeps the picture, its subsampling and its markers") {
  Frame frame = make_frame(Shape::picture(32, 48, 3, 255), 0);
  frame.metadata().icc_profile = std::string(70000, 'p');  // More than one marker holds.
  frame.metadata().orientation = 6;
  frame.metadata().jpeg.components = {{1, 2, 1}, {2, 1, 1}, {3, 1, 1}};
  frame.metadata().jpeg.markers.push_back({0xFE, "a comment"});
  const Frame copy = decode(encode("jpeg", decode(encode("jpeg", frame))));
  REQUIRE(copy.shape() == frame.shape());
  for (size_t i = 0; i < copy.size(); ++i) REQUIRE(std::abs(copy.data()[i] - frame.data()[i]) <= 3);
  CHECK(copy.metadata().icc_profile == frame.metadata().icc_profile);
  CHECK(copy.metadata().orientation == 6);
  CHECK(copy.metadata().jpeg.components.at(0).sampling_x == 2);
  CHECK(copy.metadata().jpeg.components.at(0).sampling_y == 1);
  CHECK(copy.metadata().jpeg.markers.at(2).bytes == "a comment");
}

TEST_CASE("JPEG keeps its colour space and its entropy coding") {
  Frame frame = make_frame(Shape::picture(32, 48, 3, 255), 0);
  auto& coding = frame.metadata().jpeg;
  coding.rgb = coding.arithmetic = true;
  coding.restart_interval = 3;
  const std::string file = rewrite(encode("jpeg", frame)).file;
  CHECK_CONTAINS(file, "\xFF\xC9");
  CHECK_CONTAINS(file, "\xFF\xDD\0\4\0\3"s);
  const Frame copy = decode(file);
  CHECK(copy.metadata().jpeg.rgb);
  for (size_t i = 0; i < copy.size(); ++i) REQUIRE(std::abs(copy.data()[i] - frame.data()[i]) <= 3);
}

TEST_CASE("bad JPEG files are refused by cause, not filled with grey") {
  std::string file = encode("jpeg", make_frame(Shape::picture(64, 64, 1, 255), 20));
  CHECK_CONTAINS(refusal(file.substr(0, file.size() / 2)), "Premature end");
  CHECK_CONTAINS(refusal(file.substr(0, file.size() / 2) + "\xFF\xD9"), "premature end");
  file.replace(file.find("\xFF\xC0") + 5, 4, "\xEA\x60\xEA\x60");
  CHECK_CONTAINS(refusal(file), "cannot hold the 60000x60000");
}

#if SUREBAND_HAVE_FFMPEG
TEST_CASE("JPEG pictures one after another are a video") {
  const std::string file = encode("jpeg", make_frame(Shape::picture(64, 64, 1, 255), 20));
  CHECK(decode_all(file + file + "\0\0"s + file).size() == 3);
}
#endif

TEST_SUITE_END();
}  // namespace sureband::cli::test
#endif
