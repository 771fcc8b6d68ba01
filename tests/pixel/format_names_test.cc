#include "tests/pixel/frames.h"

namespace sureband::pixel_test {
namespace {

std::vector<std::string> words_of(const char* text) {
  std::vector<std::string> words(1);
  for (; *text != '\0'; ++text) {
    if (*text == ' ') {
      words.emplace_back();
    } else {
      words.back() += *text;
    }
  }
  return words;
}

TEST_CASE("pixel: FFmpeg's, libcamera's and V4L2's names give their layout and depth") {
  const std::pair<const char*, Format> names[] = {
      {"GRAY R8 GREY V4L2_PIX_FMT_GREY", {Layout::gray, 8}},
      {"gray14le Y14", {Layout::gray, 14}},
      {"R16 y16 gray16", {Layout::gray, 16}},
      {"grayf32le grayf32", {Layout::gray, 32}},
      {"R10_CSI2P Y10P", {Layout::gray_csi2p, 10}},
      {"YUV420 YUV420M YU12", {Layout::yuv420p, 8}},
      {"YVU420 YV12", {Layout::yvu420p, 8}},
      {"yuv422p9le", {Layout::yuv422p, 9}},
      {"yuv420p10le yuv420p10", {Layout::yuv420p, 10}},
      {"rgba64le rgba64", {Layout::rgba, 16}},
      {"YUV444 YUV444M", {Layout::yuv444p, 8}},
      {"YUV444P16LE", {Layout::yuv444p, 16}},
      {"p012le P012 P012M", {Layout::p010, 12}},
      {"yvyu422 YVYU", {Layout::yvyu, 8}},
      {"rgb24 BGR888 RGB3", {Layout::rgb, 8}},
      {"bgr24 RGB888 BGR3", {Layout::bgr, 8}},
      {"bgr0 XRGB8888 ARGB8888 XBGR32 ABGR32 XR24", {Layout::bgra, 8}},
      {"rgb0 XBGR8888 ABGR8888 RGBX32 RGBA32 AB24", {Layout::rgba, 8}},
      {"0rgb BGRX8888 BGRA8888 XRGB32 ARGB32 BX24", {Layout::argb, 8}},
      {"0bgr RGBX8888 RGBA8888 BGRX32 BGRA32 RA24", {Layout::abgr, 8}},
      {"bgr48le RGB161616 BGR48", {Layout::bgr, 16}},
      {"SGRBG8 GRBG bayer_grbg8", {Layout::grbg, 8}},
      {"sgbrg16 GB16", {Layout::gbrg, 16}},
      {"bayer_bggr16le bayer_bggr16 BYR2", {Layout::bggr, 16}},
      {"SGRBG10_CSI2P SGRBG10P pgAA", {Layout::grbg_csi2p, 10}},
      {"SGBRG10_CSI2P V4L2_PIX_FMT_SGBRG10P pGAA", {Layout::gbrg_csi2p, 10}},
      {"SBGGR14_CSI2P pBEE", {Layout::bggr_csi2p, 14}},
  };
  for (const auto& line : names) {
    for (const std::string& name : words_of(line.first)) {
      INFO(name);
      CHECK(format_named(name.c_str()).layout == line.second.layout);
      CHECK(format_named(name.c_str()).bits == line.second.bits);
    }
  }
  CHECK(format_named("Y10 ").bits == 10);
}

std::string refusal_of(const char* name) {
  Format format{Layout::nv21, 8};
  const Status status = parse_format(name, format);
  CHECK(status.code == Code::invalid_argument);
  CHECK(format.layout == Layout::nv21);
  return status.message;
}

TEST_CASE("pixel: an unknown format name is refused and changes nothing") {
  const char* const names[] = {
      nullptr,     "",      "gray1",      "gray10l", "gray16be",     "gray0le",
      "gray010le", "nv12 ", "SRGGB",      "SRGGB11", "SRGGB8_CSI2P", "SRGGB10_CSI2",
      "r#",        "s@8",   "gray gray8", "praa",    "V4L2_PIX_FMT_"};
  for (const char* name : names) CHECK(refusal_of(name).find("format: ") == 0);
}

TEST_CASE("pixel: a camera format that is not taken is refused with one that is") {
  const std::pair<const char*, const char*> cases[] = {
      {"BGGR_PISP_COMP1 MONO_PISP_COMP1 PISP_COMP2_RGGB PC1B", "W:H:bits:U"},
      {"SGRBG10_IPU3 V4L2_PIX_FMT_IPU3_SBGGR10", "for NV12"},
      {"SRGGB10DPCM8", "for SRGGB10"},
      {"MJPEG MJPG", "for YUYV"},
      {"RGB565 RGB565_BE", "for RGB888"},
      {"RGB32", "bgra"},
      {"AVUY8888 XVUY8888 V4L2_PIX_FMT_YUV444", "for NV24"},
      {"NV12_32L32", "for NV12"},
      {"Y16_BE", "for Y10"},
  };
  for (const auto& line : cases) {
    for (const std::string& name : words_of(line.first)) {
      CHECK_MESSAGE(refusal_of(name.c_str()).find(line.second) != std::string::npos, name);
    }
  }
}

}  // namespace
}  // namespace sureband::pixel_test
