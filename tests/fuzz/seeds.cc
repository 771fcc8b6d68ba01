// Usage: sureband_fuzz_seeds FOLDER
// Writes small valid inputs into the folder of each harness, which must be there already.
#include <cstdio>
#include <filesystem>
#include <fstream>
#include <random>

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

  void add_file(const char* harness, const char* type_name, const Shape& shape) {
    const FileType& type = *type_named(type_name);
    Frame frame;
    frame.reshape(shape);
    for (size_t i = 0; i < frame.size(); ++i) frame.data()[i] = static_cast<uint8_t>(random_());
    frame.metadata().icc_profile = "a profile";
    frame.metadata().orientation = 6;
    frame.metadata().tiff.compression = count_ % 2 == 0 ? 1 : 5;  // None or LZW.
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

// A TIFF with what our writer never makes: tiles, planes, a palette and packed samples.
std::string unusual_tiff(uint16_t photometric, uint16_t samples, uint16_t bits) {
  std::string file("II*\0\x08\0\0\0", 8);
  const auto put = [&](uint32_t value) {
    file += {static_cast<char>(value), static_cast<char>(value >> 8)};
  };
  constexpr uint32_t kData = 160;
  const uint32_t entries[][3] = {{256, 1, 9},
                                 {257, 1, 9},
                                 {258, 1, bits},
                                 {277, 1, samples},
                                 {262, 1, photometric},
                                 {284, 1, 2},
                                 {322, 1, 16},
                                 {323, 1, 16},
                                 {320, 12, kData},
                                 {324, samples, kData | kData << 16},
                                 {325, samples, 512 | 512 << 16}};
  put(std::size(entries));
  for (const auto& [tag, count, value] : entries) {
    for (const uint32_t word : {tag, 3U, count, 0U, value, value >> 16}) put(word);
  }
  file.resize(kData + 512);
  return file;
}

void write_seeds(Seeds seeds) {
  for (const uint32_t channels : {1U, 2U, 3U, 4U}) {
    for (const uint32_t white : {0U, 255U, 65535U}) {
      const Shape shape = Shape::picture(5, 3, channels, white);
      seeds.add_file("pictures", "tiff", shape);
      if (white != 0) seeds.add_file("pictures", "png", shape);
      if (channels % 2 == 0) continue;
      seeds.add_file("netpbm", white == 0 ? "pfm" : "pnm", shape);
      if (white == 255) seeds.add_file("pictures", "jpeg", shape);
    }
  }
  seeds.add("pictures", unusual_tiff(3, 1, 2));
  seeds.add("pictures", unusual_tiff(0, 2, 12));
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
