#if SUREBAND_HAVE_PNG
#include <zlib.h>

#include "tests/cli/files.h"

namespace sureband::cli::test {
namespace {

std::string big_endian(uint64_t value) {
  return {static_cast<char>(value >> 24), static_cast<char>(value >> 16),
          static_cast<char>(value >> 8), static_cast<char>(value)};
}

std::string chunk(const char* name, const std::string& data) {
  const std::string body = name + data;
  return big_endian(data.size()) + body +
         big_endian(crc32_z(0, reinterpret_cast<const Bytef*>(body.data()), body.size()));
}

std::string deflated(const std::string& data) {
  uLongf length = compressBound(data.size());
  std::string packed(length, '\0');
  compress(reinterpret_cast<Bytef*>(packed.data()), &length,
           reinterpret_cast<const Bytef*>(data.data()), data.size());
  return packed.substr(0, length);
}

// Put together byte by byte, so that the reader is not judged by our own writer.
std::string png(uint32_t width, uint32_t height, char depth, char type, const std::string& rows,
                const std::string& chunks = "", char interlace = 0) {
  const std::string header =
      big_endian(width) + big_endian(height) + std::string{depth, type, 0, 0, interlace};
  return "\x89PNG\r\n\x1A\n" + chunk("IHDR", header) + chunks + chunk("IDAT", deflated(rows)) +
         chunk("IEND", "");
}

void check_png(const std::string& file, int written_depth, const Codes& codes) {
  const Frame frame = decode(file);
  CHECK(codes_of(frame) == codes);
  const std::string written = encode("png", frame);
  constexpr size_t kDepthOffset = 24;
  CHECK(written[kDepthOffset] == written_depth);
  CHECK(codes_of(decode(written)) == codes);
}

}  // namespace

TEST_SUITE_BEGIN("formats");

TEST_CASE("PNG of every colour type keeps its depth and alpha") {
  check_png(png(2, 1, 1, 0, "\0\x40"s), 1, {0, 1});
  check_png(png(2, 1, 2, 0, "\0\xB0"s), 2, {2, 3});
  check_png(png(2, 1, 4, 0, "\0\x5A"s), 4, {5, 10});
  check_png(png(2, 1, 16, 0, "\0\x03\xE8\x03\xE9"s), 16, {1000, 1001});
  check_png(png(1, 1, 8, 2, "\0\1\2\3"s), 8, {1, 2, 3});
  check_png(png(1, 1, 16, 4, "\0\1\2\3\4"s), 16, {258, 772});
  check_png(png(1, 1, 8, 6, "\0\1\2\3\4"s), 8, {1, 2, 3, 4});
  check_png(png(2, 2, 8, 0, "\0\1\0\2\0\3\4"s, "", 1), 8, {1, 2, 3, 4});
  check_png(png(2, 1, 4, 0, "\0\x5A"s, chunk("tRNS", "\0\5"s)), 4, {85, 0, 170, 255});
  check_png(png(2, 1, 1, 3, "\0\x80"s, chunk("PLTE", "\1\2\3\4\5\6") + chunk("tRNS", "\7")), 8,
            {4, 5, 6, 255, 1, 2, 3, 7});
}

TEST_CASE("PNG keeps its interlacing, its chunks in their places, and what follows them") {
  const std::string before = chunk("gAMA", big_endian(45455)) + chunk("sBIT", "\5") +
                             chunk("iCCP", "name\0\0"s + deflated("a profile")) +
                             chunk("bKGD", "\0\1"s);
  const std::string after = chunk("tEXt", "Title\0Dusk"s) + chunk("tIME", "1234567");
  std::string file = png(2, 2, 8, 0, "\0\1\0\2\0\3\4"s, before, 1);
  file.insert(file.size() - chunk("IEND", "").size(), after);
  const auto [written, warnings] = rewrite(file + "more");
  CHECK(warnings.empty());
  CHECK_CONTAINS(written, file.substr(0, file.find("IDAT") - 4));
  CHECK_CONTAINS(written, after + chunk("IEND", "") + "more");
  CHECK(codes_of(decode(written)) == Codes{1, 2, 3, 4});
  CHECK(decode(written).metadata().icc_profile == "a profile");
}

TEST_CASE("PNG names what it cannot keep") {
  const std::string chunks =
      chunk("PLTE", "\1\2\3\4\5\6") + chunk("bKGD", "\1") + chunk("prIV", "");
  const auto [written, warnings] = rewrite(png(2, 1, 1, 3, "\0\x80"s, chunks));
  CHECK_CONTAINS(warnings, "the prIV chunk");
  CHECK_CONTAINS(warnings, "the palette");
  CHECK_CONTAINS(written, chunk("bKGD", "\0\4\0\5\0\6"s));
  CHECK(written.find("prIV") == std::string::npos);
}

TEST_CASE("white stays white when a PNM maxval becomes a PNG depth") {
  CHECK(codes_of(decode(encode("png", decode("P2 3 1 1000 0 200 1000")))) ==
        Codes{0, 13107, 65535});
}

TEST_CASE("bad PNG files are refused by cause") {
  const std::string good = png(2, 1, 8, 0, "\0\1\2"s);
  for (size_t length = 4; length < good.size(); ++length) {
    CHECK_CONTAINS(refusal(good.substr(0, length)), "truncated");
  }
  std::string damaged = good;
  damaged[19] = 1;
  CHECK_CONTAINS(refusal(damaged), "CRC");
  CHECK_CONTAINS(refusal(good + good), "second picture");
  CHECK_CONTAINS(refusal(png(1, 1, 8, 0, "\0\0"s, chunk("acTL", "12345678"))), "animated");
  CHECK_CONTAINS(refusal(png(30000, 30000, 8, 2, "")), "cannot hold the 30000x30000");
  CHECK_CONTAINS(refusal(png(70000, 1, 8, 0, "")), "65536");
}

TEST_SUITE_END();
}  // namespace sureband::cli::test
#endif
