// FFmpeg's, libcamera's and V4L2's names for formats.
#include "src/base/text.h"
#include "sureband/sureband.hpp"

namespace sureband {
namespace {

using detail::to_lower;

// Spellings are set apart by spaces. In them, # stands for a depth and @ for a Bayer pattern.
struct Names {
  char spellings[52];
  Layout layout;      // With @, the first of four.
  uint8_t depths[5];  // Unused entries are zero.
};

// libcamera names RGB from a little-endian word's high bits down, so in reverse memory order.
constexpr Names kNames[] = {
    {"gray gray8 grey r8", Layout::gray, {8}},
    {"gray#le", Layout::gray, {9, 10, 12, 14, 16}},
    {"r# y#", Layout::gray, {10, 12, 14, 16}},
    {"grayf32le", Layout::gray, {32}},
    {"r#_csi2p y#p", Layout::gray_csi2p, {10, 12, 14}},
    {"yuv420p yuvj420p yuv420 yuv420m yu12 ym12", Layout::yuv420p, {8}},
    {"yuv422p yuvj422p yuv422 yuv422m 422p ym16", Layout::yuv422p, {8}},
    {"yuv444p yuvj444p yuv444 yuv444m ym24", Layout::yuv444p, {8}},
    {"yuv411p yuvj411p 411p", Layout::yuv411p, {8}},
    {"yuv420p#le", Layout::yuv420p, {9, 10, 12, 14, 16}},
    {"yuv422p#le", Layout::yuv422p, {9, 10, 12, 14, 16}},
    {"yuv444p#le", Layout::yuv444p, {9, 10, 12, 14, 16}},
    {"yvu420 yvu420m yv12 ym21", Layout::yvu420p, {8}},
    {"yvu422 yvu422m ym61", Layout::yvu422p, {8}},
    {"yvu444 yvu444m ym42", Layout::yvu444p, {8}},
    {"nv12 nv12m nm12", Layout::nv12, {8}},
    {"nv21 nv21m nm21", Layout::nv21, {8}},
    {"nv16 nv16m nm16", Layout::nv16, {8}},
    {"nv61 nv61m nm61", Layout::nv61, {8}},
    {"nv24", Layout::nv24, {8}},
    {"nv42", Layout::nv42, {8}},
    {"p0#le", Layout::p010, {10, 12, 16}},
    {"p012m pm12", Layout::p010, {12}},
    {"yuyv422 yuyv", Layout::yuyv, {8}},
    {"uyvy422 uyvy", Layout::uyvy, {8}},
    {"yvyu422 yvyu", Layout::yvyu, {8}},
    {"vyuy", Layout::vyuy, {8}},
    {"rgb24 bgr888 rgb3", Layout::rgb, {8}},
    {"bgr24 rgb888 bgr3", Layout::bgr, {8}},
    {"rgba rgb0 abgr8888 xbgr8888 rgba32 rgbx32 ab24 xb24", Layout::rgba, {8}},
    {"bgra bgr0 argb8888 xrgb8888 abgr32 xbgr32 ar24 xr24", Layout::bgra, {8}},
    {"argb 0rgb bgra8888 bgrx8888 argb32 xrgb32 ba24 bx24", Layout::argb, {8}},
    {"abgr 0bgr rgba8888 rgbx8888 bgra32 bgrx32 ra24 rx24", Layout::abgr, {8}},
    {"rgb48le bgr161616 rgb6", Layout::rgb, {16}},
    {"bgr48le rgb161616 bgr6", Layout::bgr, {16}},
    {"rgba64le", Layout::rgba, {16}},
    {"bgra64le", Layout::bgra, {16}},
    {"rgbf32le", Layout::rgb, {32}},
    {"rgbaf32le", Layout::rgba, {32}},
    {"s@#", Layout::rggb, {8, 10, 12, 14, 16}},
    {"s@#_csi2p s@#p", Layout::rggb_csi2p, {10, 12, 14}},
    {"bayer_@8", Layout::rggb, {8}},
    {"bayer_@16le", Layout::rggb, {16}},
};

constexpr char kPatterns[][5] = {"rggb", "grbg", "gbrg", "bggr"};

// V4L2's codes for the four patterns. They follow no rule, and some differ only in letter case.
struct BayerCodes {
  char codes[4][5];
  Format first;
};

constexpr BayerCodes kBayerCodes[] = {
    {{"RGGB", "GRBG", "GBRG", "BA81"}, {Layout::rggb, 8}},
    {{"RG10", "BA10", "GB10", "BG10"}, {Layout::rggb, 10}},
    {{"RG12", "BA12", "GB12", "BG12"}, {Layout::rggb, 12}},
    {{"RG14", "GR14", "GB14", "BG14"}, {Layout::rggb, 14}},
    {{"RG16", "GR16", "GB16", "BYR2"}, {Layout::rggb, 16}},
    {{"pRAA", "pgAA", "pGAA", "pBAA"}, {Layout::rggb_csi2p, 10}},
    {{"pRCC", "pgCC", "pGCC", "pBCC"}, {Layout::rggb_csi2p, 12}},
    {{"pREE", "pgEE", "pGEE", "pBEE"}, {Layout::rggb_csi2p, 14}},
};

// Moves `name` past `prefix`, if it starts so.
bool skip(const char*& name, const char* prefix) {
  const char* rest = name;
  for (; *prefix != '\0'; ++prefix, ++rest) {
    if (to_lower(*rest) != *prefix) return false;
  }
  name = rest;
  return true;
}

// To FFmpeg, a name without its ending "le" or "be" has the byte order of the machine.
bool is_optional_ending(const char* rest) {
  return __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__ && skip(rest, "le") &&
         (*rest == ' ' || *rest == '\0');
}

// Whether `name` is the first of `spellings`, in which * stands for any ending.
bool matches_first(const char* name, const char* spellings, int pattern, int bits) {
  const char digits[] = {static_cast<char>('0' + bits / 10), static_cast<char>('0' + bits % 10), 0};
  const char* const start = name;
  for (const char* letter = spellings; *letter != ' ' && *letter != '\0'; ++letter) {
    if (*letter == '*' || (*name == '\0' && is_optional_ending(letter))) return true;
    const char plain[] = {*letter, 0};
    const char* wanted = *letter == '@' ? kPatterns[pattern] : plain;
    if (*letter == '#') wanted = bits < 10 ? digits + 1 : digits;
    if (!skip(name, wanted)) return false;
  }
  // V4L2 pads a code of three letters with a space.
  if (name - start == 3 && *name == ' ') ++name;
  return *name == '\0';
}

// The pattern with which `name` is one of `spellings`, 0 if it has none, or -1 if it is not one.
int find(const char* name, const char* spellings, int bits = 0) {
  for (const char* word = spellings; *word != '\0'; ++word) {
    if (word != spellings && word[-1] != ' ') continue;
    for (int pattern = 0; pattern < 4; ++pattern) {
      if (matches_first(name, word, pattern, bits)) return pattern;
    }
  }
  return -1;
}

bool is_code(const char* name, const char* code) {
  for (; *name == *code; ++name, ++code) {
    if (*code == '\0') return true;
  }
  return false;
}

Layout with_pattern(Layout first, int pattern) {
  return static_cast<Layout>(static_cast<int>(first) + pattern);
}

bool look_up(const char* name, Format& format) {
  for (const Names& names : kNames) {
    for (const uint8_t bits : names.depths) {
      const int pattern = bits == 0 ? -1 : find(name, names.spellings, bits);
      if (pattern < 0) continue;
      format = {with_pattern(names.layout, pattern), bits};
      return true;
    }
  }
  for (const BayerCodes& row : kBayerCodes) {
    for (int pattern = 0; pattern < 4; ++pattern) {
      if (!is_code(name, row.codes[pattern])) continue;
      format = {with_pattern(row.first.layout, pattern), row.first.bits};
      return true;
    }
  }
  return false;
}

const char* why_not(const char* name) {
  const auto among = [name](const char* spellings) { return find(name, spellings) >= 0; };
  if (among("@_pisp_comp* mono_pisp_comp* pisp_comp* pc1* pc2*")) {
    return "format: PISP_COMP is compressed. Ask the camera for an unpacked mode (rpicam-apps: "
           "--mode W:H:bits:U), which a Raspberry Pi 5 delivers as SRGGB16, its kin, or R16";
  }
  if (among("s@10_ipu3 ipu3_* ip3*")) {
    return "format: IPU3 packing is not taken. Ask the camera for NV12, or unpack it to SRGGB10";
  }
  if (among("s@10alaw8 s@10dpcm8")) {
    return "format: A-law and DPCM Bayer are compressed. Ask the camera for SRGGB10 or its kin";
  }
  if (among("mjpeg mjpg jpeg h264 hevc")) {
    return "format: that is a compressed stream. Decode it, or ask the camera for YUYV or NV12";
  }
  if (among("rgb565* bgr565* rgb555* argb555* xrgb555* rgb444 rgb332 rgbp rgbr rgbo")) {
    return "format: RGB of under 8 bits is not taken. Ask the camera for RGB888 or XRGB8888";
  }
  if (among("rgb32 bgr32 rgb4 bgr4")) {
    return "format: drivers disagree on that name's order. Give the order in memory, such as bgra";
  }
  if (among("avuy8888 xvuy8888 yuva32 yuvx32 ayuv* xyuv* vuya* vuyx* yuv24 yuv32 yuv444 y444")) {
    return "format: packed 4:4:4 YUV is not taken. Ask the camera for NV24, YUV444M or YUYV";
  }
  if (among("nv12_* nv12mt* nv12m_* nv15* nv20 p010_4l4 mm21 mt21*")) {
    return "format: tiled and bit-packed YUV are not taken. Ask the camera for NV12 or P010";
  }
  if (among("y10bpack y10b y16_be y012 y8i y12i y16i")) {
    return "format: that form of grey is not taken. Ask the camera for Y10, Y10P, Y12 or Y16";
  }
  return "format: not a known name, such as gray, gray16le, yuv420p, nv12, p010le, yuyv422, "
         "rgb24, R10, SRGGB12 or SRGGB10_CSI2P";
}

}  // namespace

Status parse_format(const char* name, Format& format) {
  if (name == nullptr) return {Code::invalid_argument, "format: the name is null"};
  // libcamera's YUV444 is planar, and V4L2's is packed.
  const bool packed = skip(name, "v4l2_pix_fmt_") && detail::equals_ignoring_case(name, "yuv444");
  if (!packed && look_up(name, format)) return {};
  return {Code::invalid_argument, why_not(name)};
}

}  // namespace sureband
