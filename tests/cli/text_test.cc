#include "examples/cli/text.h"

#include "examples/cli/formats/exif.h"
#include "examples/cli/names.h"
#include "tests/cli/files.h"

namespace sureband::cli::test {
TEST_SUITE_BEGIN("formats");

TEST_CASE("numbers are decimal, finite and whole") {
  CHECK(parse_whole("010") == 10U);
  CHECK(parse_real(" +1.5e1 ") == 15.0F);
  CHECK(parse_size("640X480") == std::pair{640U, 480U});
  CHECK(parse_real_pair("0.5, 20") == std::pair{0.5F, 20.0F});
  for (const char* bad : {"", "-1", "0x10", "4294967296", "1.0", "3 4"}) CHECK(!parse_whole(bad));
  for (const char* bad : {"nan", "inf", "1e99", "1,5", "+-1", "2px"}) CHECK(!parse_real(bad));
  for (const char* bad : {"640", "x480", "1x2x3", "-1x2"}) CHECK(!parse_size(bad));
}

TEST_CASE("rates are read as people write them") {
  CHECK(parse_rate("12.5") == std::pair{25, 2});
  CHECK(parse_rate("23.976") == std::pair{24000, 1001});
  CHECK(parse_rate("30000/1001") == parse_rate("29.97"));
  CHECK(parse_rate("24") == std::pair{24, 1});
  CHECK(parse_bit_rate("2.5M") == 2500000);
  CHECK(parse_bit_rate("800k") == 800000);
  for (const char* bad : {"", "0", "-1/-2", "1/0", "nan", "25fps"}) CHECK(!parse_rate(bad));
  for (const char* bad : {"", "8", "8MB", "-1k", "1e9M", "k"}) CHECK(!parse_bit_rate(bad));
}

TEST_CASE("Exif orientation is found in either byte order, and never past the end") {
  const std::string big_endian =
      "MM\0*\0\0\0\x08\0\x02"
      "\x01\x00\0\x03\0\0\0\x01\0\x07\0\0"
      "\x01\x12\0\x03\0\0\0\x01\0\x06\0\0"s;
  CHECK(exif_orientation(big_endian) == 6);
  for (size_t length = 0; length < big_endian.size(); ++length) {
    CHECK(exif_orientation(big_endian.substr(0, length)) == 0);
  }
  Metadata metadata;
  metadata.orientation = 8;
  CHECK(exif_orientation(exif_to_write(metadata)) == 8);
}

TEST_CASE("every listed format is one that the library reads") {
  for (const auto& line : format_names()) {
    for (const std::string& name : line) {
      Format format;
      CHECK_MESSAGE(parse_format(name.c_str(), format).ok(), name);
    }
  }
}

TEST_SUITE_END();
}  // namespace sureband::cli::test
