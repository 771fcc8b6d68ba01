// Usage: sureband_fuzz_seeds FOLDER
// Writes small valid inputs into the folder of each harness, which must be there already.
#include <cstdio>
#include <filesystem>
#include <fstream>
#include <map>
#include <random>
#include <utility>
#include <vector>

#include "examples/cli/formats/exif.h"
#include "examples/cli/formats/file_type.h"

namespace sureband::cli {
namespace {

using namespace std::string_view_literals;

class Seeds {
 public:
  explicit Seeds(const char* folder) : folder_(folder) {}

  void add(const char* harness, std::string_view bytes) {
    std::ofstream file(folder_ / harness / ("seed-" + std::to_string(count_++)), std::ios::binary);
    file.exceptions(std::ios::failbit | std::ios::badbit);
    file << bytes;
  }

  std::string random_bytes(size_t count) {
    std::string bytes(count, '\0');
    for (char& byte : bytes) byte = static_cast<char>(random_() >> 8);
    return bytes;
  }

  void add_file(const char* harness, const char* type_name, const Shape& shape,
                const Metadata& metadata = {}) {
    const FileType& type = *type_named(type_name);
    Frame frame;
    frame.metadata() = metadata;
    frame.reshape(shape);
    for (size_t i = 0; i < frame.size(); ++i) frame.data()[i] = static_cast<uint8_t>(random_());
    frame.metadata().icc_profile = "a profile";
    frame.metadata().orientation = 6;
    StringSink sink;
    const auto writer = type.writer(sink, {});
    for (int i = type.has(kManyFrames) ? 2 : 1; i > 0; --i) writer->write(frame);
    writer->finish();
    add(harness, sink.text());
  }

 private:
  std::filesystem::path folder_;
  std::minstd_rand random_;
  int count_ = 0;
};

// Tags of 16-bit numbers, or of bytes where the tag calls for them.
using Tags = std::map<uint32_t, std::vector<uint32_t>>;

std::vector<uint32_t> text(std::string_view letters) { return {letters.begin(), letters.end()}; }

// A TIFF with what our writer never makes. Its samples are at byte 8, and a SubIFD at kSubIfd.
constexpr uint32_t kSubIfd = 8 + 512;
std::string unusual_tiff(const Tags& page, const Tags& sub_ifd = {}, std::string_view block = {}) {
  std::string file("II*\0", 4);
  const auto put = [](std::string& to, size_t value, int bytes) {
    for (int i = 0; i < bytes; ++i) to += static_cast<char>(value >> 8 * i);
  };
  for (uint32_t i = 4; i < kSubIfd; ++i) put(file, i * i / 7, 1);
  file.replace(8, block.size(), block);
  for (Tags tags : {sub_ifd, page}) {
    if (tags.empty()) continue;
    tags.insert({{256, {6}}, {257, {4}}, {258, {8}}, {262, {1}}});
    if (tags.count(324) == 0) tags.insert({{273, {8}}, {279, {3 * tags[258][0]}}});
    std::string values;
    put(values, file.size(), 4);
    file.replace(4, 4, std::exchange(values, {}));
    const size_t values_start = file.size() + 6 + 12 * tags.size();
    put(file, tags.size(), 2);
    for (const auto& [tag, numbers] : tags) {
      const int bytes =
          tag == 270 || tag == 33422 || tag == 42113 || tag == 50706 || tag == 51008 ? 1 : 2;
      std::string value;
      for (const uint32_t number : numbers) put(value, number, bytes);
      put(file, tag, 2);
      put(file, bytes == 1 ? 1 : 3, 2);
      put(file, numbers.size(), 4);
      if (value.size() > 4) {
        put(file, values_start + values.size(), 4);
        values += value;
      } else {
        file += value.append(4 - value.size(), '\0');
      }
    }
    put(file, 0, 4);
    file += values;
  }
  return file;
}

void add_tiffs(Seeds& seeds) {
  const Tags raw = {{258, {12}},   {262, {32803}}, {33421, {2, 2}}, {33422, {1, 0, 2, 1}},
                    {50714, {16}}, {50717, {900}}, {51041, {0, 0}}, {50829, {1, 1, 4, 6}}};
  for (const Tags& tags : std::initializer_list<Tags>{
           {{258, {2}}, {262, {3}}, {320, {1, 2, 3, 4, 500, 600, 700, 800, 0, 9999, 0, 0}}},
           {{258, {4}},
            {262, {0}},
            {277, {2}},
            {284, {2}},
            {322, {16}},
            {323, {16}},
            {324, {8, 136}},
            {325, {128, 128}}},
           {{258, {16}}, {339, {2}}, {42113, text("-9999")}},
           {{258, {32}}, {339, {2}}},
           {{277, {3}}, {279, {72}}, {338, {0, 2}}},
           {{258, {64}}, {339, {3}}, {42113, text("nan")}},
           {{258, {16}}, {339, {3}}, {42113, text("-9999")}},
           {{262, {6}}, {277, {3}}, {279, {36}}},
           {{273, {8, 40, 72}}, {279, {24, 24, 24}}, {32997, {3}}},
           {{270, text("ImageJ=1\nimages=4\nchannels=2\nframes=2\n")}},
           {{259, {32773}}, {278, {2}}, {273, {8, 40}}, {279, {32, 32}}},
           {{270, text("ImageJ=1\nimages=3\n")}},
           {{270, text(R"({"shape": [2, 4, 6], "truncated": true})")}},
           {{262, {34892}}, {50706, {1, 4, 0, 0}}, {50712, {0, 4, 9, 300}}}}) {
    seeds.add("tiff", unusual_tiff(tags));
  }
  seeds.add(
      "tiff",
      unusual_tiff(
          {{254, {1}}, {273, {200}}, {330, {kSubIfd}}, {50706, {1, 4, 0, 0}}, {51111, {1}}}, raw));
  Tags uneven = raw;
  uneven[50714] = {16, 17, 18, 19};
  uneven[51008] = {0, 0, 0, 1, 0, 0, 0, 4, 1, 3, 0, 0, 0, 0, 0, 0, 0, 0, 0, 8, 0, 0, 0, 9};
  uneven.insert({{50706, {1, 4, 0, 0}}, {50713, {2, 2}}, {50716, {1, 0, 2}}, {50935, {0}}});
  seeds.add("tiff", unusual_tiff(uneven));
  // Lossless JPEG with one Huffman code, for a difference of two bits.
  constexpr std::string_view kJpeg =
      "\xFF\xD8\xFF\xC3\0\x0B\x0C\0\4\0\6\1\0\x11\0"
      "\xFF\xC4\0\x14\0\1\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\2"
      "\xFF\xDA\0\x08\1\0\0\1\0\0"
      "\x65\x96\x59\x65\x96\x59\x65\x96\x59\xFF\xD9"sv;
  Tags compressed = raw;
  compressed[50717] = {4095};
  compressed.insert({{259, {7}}, {279, {kJpeg.size()}}, {50706, {1, 4, 0, 0}}});
  seeds.add("tiff", unusual_tiff(compressed, {}, kJpeg));
  seeds.add_file("tiff", "dng", Shape::video(4, 4, {Layout::bggr, 16}));
}

void add_keepsakes(Seeds& seeds) {
  Metadata metadata;
  metadata.png.interlaced = true;
  metadata.png.chunks = {{"sBIT", "\5"}, {"tRNS", {0, 7}}, {"IDAT", ""}, {"tEXt", {'a', 0}}};
  metadata.trailer = "more";
  seeds.add_file("pictures", "png", Shape::picture(5, 3, 1, 255), metadata);
  metadata.colour_table.resize(256);
  metadata.png.chunks = {{"PLTE", ""}, {"bKGD", "\1"}, {"IDAT", ""}};
  for (int i = 0; i < 768; ++i) metadata.png.chunks[0].bytes += static_cast<char>(i / 3);
  seeds.add_file("pictures", "png", Shape::picture(5, 3, 1, 255), metadata);
  metadata.jpeg.was_read = metadata.jpeg.progressive = true;
  const std::string list =
      unusual_tiff({{0xB002, {0, 0, 9, 0, 0, 0, 0, 0, 0, 0, 4, 0, 900, 0, 0, 0}}});
  metadata.jpeg.markers = {{0xE2, std::string("MPF\0"sv) + list}, {0xE3, "maker"}};
  seeds.add_file("pictures", "jpeg", Shape::picture(5, 3, 3, 255), metadata);
}

void write_seeds(Seeds seeds) {
  for (const uint32_t channels : {1U, 2U, 3U, 4U}) {
    for (const uint32_t white : {0U, 255U, 65535U}) {
      const Shape shape = Shape::picture(5, 3, channels, white);
      seeds.add_file("tiff", "tiff", shape);
      if (white != 0) seeds.add_file("pictures", "png", shape);
      if (white == 255) seeds.add_file("pictures", "bmp", shape);
      if (channels % 2 == 0) continue;
      seeds.add_file("netpbm", white == 0 ? "pfm" : "pnm", shape);
      if (white == 255) seeds.add_file("pictures", "jpeg", shape);
    }
  }
  add_tiffs(seeds);
  add_keepsakes(seeds);
  for (const auto file : {"P1 3 1 010"sv, "P2\r\n# a\r\n2 1\r\n1000\r\n0 999"sv, "P3 1 1 7 1 2 3"sv,
                          "P4 9 1\nab"sv, "P5 2 1 99 # b\r\nab"sv, "Pf 1 1 2,5\nabcd"sv}) {
    seeds.add("netpbm", file);
  }
  for (const Layout layout : {Layout::gray, Layout::yuv420p, Layout::yuv422p, Layout::yuv444p}) {
    for (const uint32_t bits : {8U, 10U}) {
      seeds.add_file("y4m", "y4m", Shape::video(3, 3, {layout, bits}));
    }
  }
  seeds.add("y4m", "YUV4MPEG2 W1 H1 C444alpha XA=b\r\nFRAME Itpp\nyuva");
  seeds.add("y4m", "YUV4MPEG2  H1 W1 XYSCSS=411\nFRAME\nyuv");
  Metadata turned;
  turned.orientation = 8;
  seeds.add("values", exif_to_write(turned));
  for (const char* value : {"640x480", "16,1e2", " +1.5 ", "SRGGB10_CSI2P", "\xE2\x82\xAC\"\n"}) {
    seeds.add("values", value);
  }
  for (int i = 0; i < 200; ++i) seeds.add("api", seeds.random_bytes(96));
}

}  // namespace
}  // namespace sureband::cli

int main(int argc, char** argv) try {
  if (argc != 2) return 2;
  sureband::cli::write_seeds(sureband::cli::Seeds(argv[1]));
  return 0;
} catch (const std::exception& error) {
  std::fprintf(stderr, "cannot write the seeds: %s\n", error.what());
  return 1;
}
