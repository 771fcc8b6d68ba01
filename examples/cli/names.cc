#include "examples/cli/names.h"

#include <sstream>

#include "examples/cli/formats/file_type.h"
#include "examples/cli/text.h"

namespace sureband::cli {

std::vector<std::vector<std::string>> format_names() {
  std::vector<std::vector<std::string>> lines;
  for (const std::string base : {"gray", "yuv420p", "yuv422p", "yuv444p"}) {
    lines.push_back({base});
    for (const char* depth : {"9le", "10le", "12le", "14le", "16le"}) {
      lines.back().push_back(base + depth);
    }
  }
  lines.front().emplace_back("grayf32le");
  lines.push_back({"R8", "R10", "R12", "R14", "R16", "R10_CSI2P", "R12_CSI2P", "R14_CSI2P"});
  lines.push_back({"yuv411p", "YVU420", "YVU422", "YVU444"});
  lines.push_back({"nv12", "nv21", "nv16", "nv61", "nv24", "nv42", "p010le", "p012le", "p016le"});
  lines.push_back({"yuyv422", "uyvy422", "yvyu422", "VYUY"});
  lines.push_back({"rgb24", "bgr24", "rgba", "bgra", "argb", "abgr"});
  lines.push_back({"rgb48le", "bgr48le", "rgba64le", "bgra64le", "rgbf32le", "rgbaf32le"});
  for (const std::string pattern : {"SRGGB", "SGRBG", "SGBRG", "SBGGR"}) {
    lines.emplace_back();
    for (const char* depth : {"8", "10", "12", "14", "16", "10_CSI2P", "12_CSI2P", "14_CSI2P"}) {
      lines.back().push_back(pattern + depth);
    }
  }
  return lines;
}

bool add_defects(const std::string& list, Defects& defects) {
  std::istringstream words(list + ",");
  for (std::string word; std::getline(words, word, ',');) {
    if (word != "hot-pixels" && word != "banding") return false;
    (word == "banding" ? defects.banding : defects.hot_pixels) = true;
  }
  return true;
}

std::string depth_warning(const Report& report, Format declared) {
  if (report.above_depth < kManyAboveDepth) return {};
  const std::string warning = significant(100 * report.above_depth, 3) +
                              "% of the samples exceed " + std::to_string(declared.bits) +
                              " bits and come out white; the format is likely ";
  std::string likely = "one of " + std::to_string(report.likely_bits) + " bits";
  for (const auto& line : format_names()) {
    for (const std::string& name : line) {
      Format format;
      if (!parse_format(name.c_str(), format).ok() || format.layout != declared.layout ||
          format.bits != report.likely_bits) {
        continue;
      }
      // Grey has two names, FFmpeg's and libcamera's.
      if (likely.rfind("gray", 0) == 0) return warning + likely.append(" (").append(name) + ")";
      likely = name;
    }
  }
  return warning + likely;
}

std::string list_formats() {
  std::string text = "File types (--output-type) and their extensions:\n";
  for (const FileType& type : file_types()) {
    text += "  " + std::string(type.name) + std::string(5 - type.name.size(), ' ');
    for (const char letter : type.extensions) text += letter == ' ' ? " ." : std::string(1, letter);
    if (!type.built_in()) text += "  (not in this build: needs " + std::string(type.codec) + ")";
    text += "\n";
  }
  text += "\nHeaderless formats (--format):\n";
  for (const auto& line : format_names()) {
    text += " ";
    for (const std::string& name : line) text += " " + name;
    text += "\n";
  }
  return text + "libcamera's and V4L2's names for these work too, such as XRGB8888 or pRAA.\n";
}

std::string list_simd_targets() {
  std::string text;
  for (uint32_t i = 0; simd_target(i) != nullptr; ++i) text += std::string(simd_target(i)) + "\n";
  return text;
}

std::string version_text() {
  return "sureband " + std::to_string(SUREBAND_VERSION_MAJOR) + "." +
         std::to_string(SUREBAND_VERSION_MINOR) + "." + std::to_string(SUREBAND_VERSION_PATCH) +
         "\n";
}

}  // namespace sureband::cli
