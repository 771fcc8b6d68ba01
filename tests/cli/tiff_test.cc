#if SUREBAND_HAVE_TIFF
#include <tiffio.h>
#include <unistd.h>

#include <algorithm>
#include <cstdio>
#include <tuple>

#include "tests/cli/shell.h"

namespace sureband::cli::test {
namespace {

// Files made with libtiff directly, in forms that our own writer never uses.
class Tiff {
 public:
  explicit Tiff(const char* mode)
      : file_(std::tmpfile(), std::fclose),
        tiff_(TIFFFdOpen(dup(fileno(file_.get())), "t", mode)) {}

  template <typename... Values>
  void set(uint32_t tag, Values... values) {
    REQUIRE(TIFFSetField(tiff_, tag, values...) == 1);
  }

  void begin_page(uint32_t width, uint32_t height, size_t bits, uint32_t samples, int photometric) {
    set(TIFFTAG_IMAGEWIDTH, width);
    set(TIFFTAG_IMAGELENGTH, height);
    set(TIFFTAG_BITSPERSAMPLE, static_cast<int>(bits));
    set(TIFFTAG_SAMPLESPERPIXEL, samples);
    set(TIFFTAG_PHOTOMETRIC, photometric);
    set(TIFFTAG_SAMPLEFORMAT, bits == 32 ? SAMPLEFORMAT_IEEEFP : SAMPLEFORMAT_UINT);
    set(TIFFTAG_PLANARCONFIG, PLANARCONFIG_CONTIG);
  }

  void end_page_with_strip(std::string bytes) {
    TIFFWriteEncodedStrip(tiff_, 0, bytes.data(), static_cast<tmsize_t>(bytes.size()));
    TIFFWriteDirectory(tiff_);
  }

  // Blocks of 16 rows, and of 16 columns if they are tiles, for an RGB frame.
  void add_page(const Frame& frame, bool tiled, bool planar) {
    const Shape& shape = frame.shape();
    begin_page(shape.width, shape.height, shape.format.bits, 3, PHOTOMETRIC_RGB);
    set(TIFFTAG_PLANARCONFIG, planar ? PLANARCONFIG_SEPARATE : PLANARCONFIG_CONTIG);
    set(TIFFTAG_COMPRESSION, tiled ? COMPRESSION_LZW : COMPRESSION_NONE);
    set(tiled ? TIFFTAG_TILELENGTH : TIFFTAG_ROWSPERSTRIP, 16);
    if (tiled) set(TIFFTAG_TILEWIDTH, 16);
    const uint32_t columns = tiled ? 16 : shape.width;
    const size_t piece = shape.sample_bytes() * (planar ? 1 : 3);
    uint32_t index = 0;
    for (size_t plane = 0; plane < (planar ? 3 : 1); ++plane) {
      for (uint32_t top = 0; top < shape.height; top += 16) {
        for (uint32_t left = 0; left < shape.width; left += columns) {
          std::string block;
          for (uint32_t i = 0; i < columns * 16; ++i) {
            const uint8_t* from = frame.row((top + i / columns) % shape.height) + plane * piece +
                                  (left + i % columns) % shape.width * 3 * shape.sample_bytes();
            block.append(from, from + piece);
          }
          (tiled ? TIFFWriteEncodedTile : TIFFWriteEncodedStrip)(
              tiff_, index++, block.data(), static_cast<tmsize_t>(block.size()));
        }
      }
    }
    TIFFWriteDirectory(tiff_);
  }

  std::string finish() {
    TIFFClose(tiff_);
    std::rewind(file_.get());
    std::string bytes;
    for (int byte = 0; (byte = std::fgetc(file_.get())) != EOF;) bytes += static_cast<char>(byte);
    return bytes;
  }

 private:
  std::unique_ptr<std::FILE, int (*)(std::FILE*)> file_;
  TIFF* tiff_;
};

std::string one_row(uint32_t width, size_t bits, uint32_t samples, int photometric,
                    const std::string& bytes) {
  Tiff tiff("w");
  tiff.begin_page(width, 1, bits, samples, photometric);
  uint16_t ramp[] = {0x0101, 0x0202, 0x0303, 0x0404};
  if (photometric == PHOTOMETRIC_PALETTE) tiff.set(TIFFTAG_COLORMAP, ramp, ramp + 1, ramp + 2);
  tiff.end_page_with_strip(bytes);
  return tiff.finish();
}

}  // namespace

TEST_SUITE_BEGIN("formats");

TEST_CASE("TIFF is read from strips or tiles, planes or pixels, in either byte order") {
  for (const char* mode : {"wl", "wb", "wb8"}) {
    for (const uint32_t white : {255U, 65535U, 0U}) {
      const Frame frame = make_frame(Shape::picture(37, 21, 3, white), 20);
      Tiff tiff(mode);
      for (int form = 0; form < 4; ++form) tiff.add_page(frame, form / 2 == 1, form % 2 == 1);
      const std::vector<Frame> pages = decode_all(tiff.finish());
      REQUIRE(pages.size() == 4);
      for (const Frame& page : pages) {
        CHECK(bytes_of(page) == bytes_of(frame));
        CHECK(bytes_of(decode(encode("tiff", page))) == bytes_of(frame));
      }
    }
  }
}

TEST_CASE("TIFF samples may be packed, inverted or indexed") {
  CHECK(codes_of(decode(one_row(2, 12, 1, PHOTOMETRIC_MINISBLACK, "\x12\x34\x56"))) ==
        Codes{0x123, 0x456});
  CHECK(codes_of(decode(one_row(2, 4, 1, PHOTOMETRIC_MINISWHITE, "\x1F"))) == Codes{14, 0});
  CHECK(codes_of(decode(one_row(2, 1, 1, PHOTOMETRIC_PALETTE, "\x80"))) == Codes{2, 3, 4, 1, 2, 3});
}

TEST_CASE("a TIFF file takes new samples in the coding that it has") {
  const auto reverse = [](Frame& frame) {
    std::swap_ranges(frame.row(0), frame.row(1), frame.row(frame.shape().height - 1));
  };
  const std::tuple<size_t, int, int> codings[] = {
      {1, COMPRESSION_CCITTFAX4, 0}, {1, COMPRESSION_CCITTFAX3, 0}, {4, COMPRESSION_PACKBITS, 0},
      {12, COMPRESSION_NONE, 0},     {16, COMPRESSION_LZW, 2},      {32, COMPRESSION_LZW, 3}};
  for (const char* mode : {"wl", "wb8"}) {
    for (const auto& [bits, compression, predictor] : codings) {
      Tiff tiff(mode);
      tiff.begin_page(8, 3, bits, 1, PHOTOMETRIC_MINISWHITE);
      tiff.set(TIFFTAG_FILLORDER, FILLORDER_LSB2MSB);
      tiff.set(TIFFTAG_COMPRESSION, compression);
      if (predictor != 0) tiff.set(TIFFTAG_PREDICTOR, predictor);
      tiff.end_page_with_strip(std::string(bits, 'a') + std::string(2 * bits, 'B'));
      const std::string file = tiff.finish();
      const auto [written, warnings] = rewrite(file, reverse);
      Frame wanted = decode(file);
      reverse(wanted);
      CHECK(bytes_of(wanted) != bytes_of(decode(file)));
      CHECK(bytes_of(decode(written)) == bytes_of(wanted));
      CHECK(warnings == (compression == COMPRESSION_CCITTFAX3
                             ? "cannot keep compression method 3, so it becomes Deflate\n"
                             : ""));
    }
  }
}

TEST_CASE("pages that share a strip each get their own") {
  Tiff tiff("wl");
  for (const char* strip : {"ab", "cd"}) {
    tiff.begin_page(2, 1, 8, 1, PHOTOMETRIC_MINISBLACK);
    tiff.end_page_with_strip(strip);
  }
  std::string file = tiff.finish();
  const std::string offsets_entry = "\x11\1\4\0\1\0\0\0"s;
  file.replace(file.rfind(offsets_entry), 12, file.substr(file.find(offsets_entry), 12));
  const std::vector<Frame> pages = decode_all(rewrite(file, [](Frame& frame) {
                                                static uint8_t page = 0;
                                                frame.data()[0] = ++page;
                                              }).file);
  CHECK(bytes_of(pages.at(0)) == "\1b");
  CHECK(bytes_of(pages.at(1)) == "\2b");
}

TEST_CASE("bad TIFF files are refused by cause") {
  CHECK_CONTAINS(refusal(one_row(1, 8, 4, PHOTOMETRIC_SEPARATED, "cmyk")), "must be grey, RGB");
  CHECK_CONTAINS(refusal(one_row(1, 64, 1, PHOTOMETRIC_MINISBLACK, "12345678")), "64 bits");
  CHECK_CONTAINS(refusal("II*\0\x08\0\0\0"s), "bad TIFF");
  Tiff huge("w");
  huge.begin_page(30000, 30000, 8, 1, PHOTOMETRIC_MINISBLACK);
  huge.set(TIFFTAG_COMPRESSION, COMPRESSION_LZW);
  huge.end_page_with_strip("a");
  CHECK_CONTAINS(refusal(huge.finish()), "cannot hold the 30000x30000");
}

TEST_CASE("the pages of a stack may differ, and each is denoised as if it were alone" *
          doctest::test_suite("command")) {
  std::vector<Frame> pages;
  pages.push_back(make_frame(Shape::picture(40, 48, 3, 255), 5));
  pages.push_back(make_frame(Shape::picture(40, 48, 3, 255), 25));
  pages.push_back(make_frame(Shape::picture(57, 33, 3, 0), 15));
  Tiff tiff("wb");
  for (const Frame& page : pages) tiff.add_page(page, true, false);
  const Shell shell;
  shell.write("stack.tif", tiff.finish());
  const std::vector<Frame> results =
      decode_all(shell.succeed("cat stack.tif | sureband - - | cat"));
  REQUIRE(results.size() == pages.size());
  for (size_t i = 0; i < pages.size(); ++i) {
    shell.write("page.tif", encode("tiff", pages[i]));
    CHECK(bytes_of(results[i]) != bytes_of(pages[i]));
    CHECK(bytes_of(results[i]) == bytes_of(decode(shell.succeed("sureband page.tif -"))));
  }
}

TEST_SUITE_END();
}  // namespace sureband::cli::test
#endif
