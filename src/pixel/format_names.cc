// FFmpeg's and libcamera's names for formats.
#include "src/base/text.h"
#include "sureband/sureband.hpp"

namespace sureband {
namespace {

struct Name {
  char text[16];
  Layout layout;
  uint32_t bits;
};

constexpr Name kNames[] = {
    {"gray", Layout::gray, 8},        {"gray8", Layout::gray, 8},
    {"grayf32le", Layout::gray, 32},  {"yuv420p", Layout::yuv420p, 8},
    {"yuvj420p", Layout::yuv420p, 8}, {"yuv422p", Layout::yuv422p, 8},
    {"yuvj422p", Layout::yuv422p, 8}, {"yuv444p", Layout::yuv444p, 8},
    {"yuvj444p", Layout::yuv444p, 8}, {"yuv411p", Layout::yuv411p, 8},
    {"yuvj411p", Layout::yuv411p, 8}, {"nv12", Layout::nv12, 8},
    {"nv21", Layout::nv21, 8},        {"p010le", Layout::p010, 10},
    {"p012le", Layout::p010, 12},     {"p016le", Layout::p010, 16},
    {"yuyv422", Layout::yuyv, 8},     {"uyvy422", Layout::uyvy, 8},
    {"rgb24", Layout::rgb, 8},        {"bgr24", Layout::bgr, 8},
    {"rgba", Layout::rgba, 8},        {"rgb0", Layout::rgba, 8},
    {"bgra", Layout::bgra, 8},        {"bgr0", Layout::bgra, 8},
    {"argb", Layout::argb, 8},        {"0rgb", Layout::argb, 8},
    {"abgr", Layout::abgr, 8},        {"0bgr", Layout::abgr, 8},
    {"rgb48le", Layout::rgb, 16},     {"bgr48le", Layout::bgr, 16},
    {"rgba64le", Layout::rgba, 16},   {"bgra64le", Layout::bgra, 16},
    {"rgbf32le", Layout::rgb, 32},    {"rgbaf32le", Layout::rgba, 32},
};

// Names that spell out their depth between a prefix and a suffix.
struct Pattern {
  char prefix[12];
  char suffix[8];
  Layout layout;
  uint8_t depths[5];  // Unused entries are zero.
};

constexpr Pattern kPatterns[] = {
    {"gray", "le", Layout::gray, {9, 10, 12, 14, 16}},
    {"yuv420p", "le", Layout::yuv420p, {9, 10, 12, 14, 16}},
    {"yuv422p", "le", Layout::yuv422p, {9, 10, 12, 14, 16}},
    {"yuv444p", "le", Layout::yuv444p, {9, 10, 12, 14, 16}},
    {"srggb", "", Layout::rggb, {8, 10, 12, 14, 16}},
    {"sgrbg", "", Layout::grbg, {8, 10, 12, 14, 16}},
    {"sgbrg", "", Layout::gbrg, {8, 10, 12, 14, 16}},
    {"sbggr", "", Layout::bggr, {8, 10, 12, 14, 16}},
    {"srggb", "_csi2p", Layout::rggb_csi2p, {10, 12}},
    {"sgrbg", "_csi2p", Layout::grbg_csi2p, {10, 12}},
    {"sgbrg", "_csi2p", Layout::gbrg_csi2p, {10, 12}},
    {"sbggr", "_csi2p", Layout::bggr_csi2p, {10, 12}},
    {"bayer_rggb", "", Layout::rggb, {8}},
    {"bayer_grbg", "", Layout::grbg, {8}},
    {"bayer_gbrg", "", Layout::gbrg, {8}},
    {"bayer_bggr", "", Layout::bggr, {8}},
    {"bayer_rggb", "le", Layout::rggb, {16}},
    {"bayer_grbg", "le", Layout::grbg, {16}},
    {"bayer_gbrg", "le", Layout::gbrg, {16}},
    {"bayer_bggr", "le", Layout::bggr, {16}},
};

bool matches(const char* name, const Pattern& pattern, int bits) {
  for (const char* letter = pattern.prefix; *letter != '\0'; ++letter, ++name) {
    if (detail::to_lower(*name) != *letter) return false;
  }
  if (bits >= 10 && *name++ != '0' + bits / 10) return false;
  return *name == '0' + bits % 10 && detail::equals_ignoring_case(name + 1, pattern.suffix);
}

}  // namespace

Status parse_format(const char* name, Format& format) {
  if (name == nullptr) return {Code::invalid_argument, "format: the name is null"};
  for (const Name& known : kNames) {
    if (detail::equals_ignoring_case(name, known.text)) {
      format = {known.layout, known.bits};
      return {};
    }
  }
  for (const Pattern& pattern : kPatterns) {
    for (const uint8_t bits : pattern.depths) {
      if (bits != 0 && matches(name, pattern, bits)) {
        format = {pattern.layout, bits};
        return {};
      }
    }
  }
  return {Code::invalid_argument,
          "format: not a known name, such as gray, gray16le, yuv420p, nv12, p010le, yuyv422, "
          "rgb24, SRGGB12 or SRGGB10_CSI2P"};
}

}  // namespace sureband
