#include "tests/cli/files.h"

namespace sureband::cli::test {
TEST_SUITE_BEGIN("formats");

TEST_CASE("PNM headers are read as other programs write them") {
  // The samples are a line feed and a hash, which a careless reader would skip.
  for (const char* header : {"P5\n2 1\n255\n", "P5 2 1 255 ", "P5\r\n2 1\r\n255\r\n",
                             "P5\r2 1\r255\r", "P5\n# a\n\n 2\t#b\n 1 \n255  \n", "P5 2 1 255# c\n",
                             "P5 2 1 255 # c\r\n", "P5#c\n002 01 0255\n"}) {
    CAPTURE(std::string(header));
    CHECK(codes_of(decode(header + "\n#"s)) == Codes{10, 35});
    CHECK(decode_all(header + "\n#"s + header + "\n#").size() == 2);
  }
  CHECK(codes_of(decode("P2\r\n2 1\r\n255\r\n10 # c\r\n35\r\n")) == Codes{10, 35});
}

TEST_CASE("PNM keeps any maxval, with the high byte first") {
  const std::string file = "P5\n2 1\n1000\n\x03\xE8\x00\x01"s;
  const Frame frame = decode(file);
  CHECK(frame.shape().format.bits == 10);
  CHECK(codes_of(frame) == Codes{1000, 1});
  CHECK(encode("pnm", frame) == file);
  CHECK(encode("pnm", decode("P3 1 1 7 1 2 3")) == "P3\n1 1\n7\n1 2 3\n");
}

TEST_CASE("PNM keeps its comments and its kind") {
  CHECK(rewrite("P5 # a\r\n2 1 1 # b\n\0\1"s).file == "P5\n# a\n# b\n2 1\n1\n\0\1"s);
  CHECK(rewrite("P2 1 2 9 3 #c\n4").file == "P2\n#c\n1 2\n9\n3\n4\n");
  CHECK_CONTAINS(rewrite("P2 1 1 9 3\n# d").warnings, "comments after the last picture");
}

TEST_CASE("a bitmap's ones are black") {
  const Codes wanted = {0, 1, 1, 1, 1, 1, 1, 1, 0};
  CHECK(codes_of(decode("P1 9 1 10000 0001")) == wanted);
  CHECK(codes_of(decode("P4 9 1\n\x80\x80")) == wanted);
  CHECK(encode("pnm", decode("P4 9 1\n\x80\x80")) == "P4\n9 1\n\x80\x80");
  CHECK(encode("pnm", decode("P1 3 1 100")) == "P1\n3 1\n1 0 0\n");
}

TEST_CASE("PFM runs bottom to top, in the byte order of its scale's sign") {
  const std::string one = "\0\0\x80\x3F"s;
  const std::string minus_two = "\0\0\0\xC0"s;
  const std::string little = "Pf\n1 2\n-2.5\n" + one + minus_two;
  CHECK(bytes_of(decode(little)) == minus_two + one);
  CHECK(encode("pfm", decode("Pf\r\n1 2\r\n2,5\r\n\x3F\x80\0\0\xC0\0\0\0"s)) ==
        "Pf\n1 2\n2.5\n\x3F\x80\0\0\xC0\0\0\0"s);
  CHECK(encode("pfm", decode(little)) == little);
  CHECK(encode("pfm", decode("P2 1 1 9 9")) == "Pf\n1 1\n-1.0\n" + one);
}

TEST_CASE("bad Netpbm files are refused by cause") {
  CHECK_CONTAINS(refusal("P5 2 2 255\nabc"), "expected 4 bytes");
  CHECK_CONTAINS(refusal("P5 1 1 255\nabc"), "found 'bc'");
  CHECK_CONTAINS(refusal("P5 2"), "height is missing");
  CHECK_CONTAINS(refusal("P5 -2 2 255\n"), "bad width '-2'");
  CHECK_CONTAINS(refusal("P5 0 2 255\n"), "width");
  CHECK_CONTAINS(refusal("P5 65537 1 255\n"), "65536");
  CHECK_CONTAINS(refusal("P6 65536 65536 255\n"), "too large");
  CHECK_CONTAINS(refusal("P5 1 1 65536\nab"), "maxval");
  CHECK_CONTAINS(refusal("P5 1 1 9\na"), "97 is above the maxval of 9");
  CHECK_CONTAINS(refusal("P2 2 1 9 1 x"), "bad sample 'x'");
  CHECK_CONTAINS(refusal("Pf 1 1 0\nabcd"), "bad scale");
  CHECK_CONTAINS(refusal("P5 #" + std::string(kMaxHeaderBytes, 'a')), "limit of 65536 bytes");
  CHECK_CONTAINS(refusal("GIF89a"), "--format and --size");
  CHECK_CONTAINS(refusal(""), "empty");
}

TEST_SUITE_END();
}  // namespace sureband::cli::test
