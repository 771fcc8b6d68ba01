// The words for the library's settings, on the command line and in reports.
#ifndef SUREBAND_EXAMPLES_CLI_NAMES_H_
#define SUREBAND_EXAMPLES_CLI_NAMES_H_

#include <array>
#include <cstddef>
#include <string>
#include <vector>

#include "sureband/sureband.hpp"

namespace sureband::cli {

// In the order of each enumeration.
inline constexpr std::array kPresetNames = {"paper", "fast", "balanced", "best", "live"};
inline constexpr std::array kWeightsNames = {"auto", "frame", "previous", "local"};
inline constexpr std::array kTemporalNames = {"auto", "on", "off"};
inline constexpr std::array kFilterNames = {"wbf", "sbf", "rbf"};
inline constexpr std::array kEngineNames = {"auto", "direct", "recursive"};
inline constexpr std::array kKernelNames = {"fitted", "raised-cosine"};

inline const char* name_of(Preset preset) { return kPresetNames.at(static_cast<size_t>(preset)); }
inline const char* name_of(Engine engine) { return kEngineNames.at(static_cast<size_t>(engine)); }

// Turns on the defects in a list such as "hot-pixels,banding". False if a word is not one.
bool add_defects(const std::string& list, Defects& defects);

// Says that samples exceed the declared depth and names the likely format, or is empty.
std::string depth_warning(const Report& report, Format declared);

// One name for each format that --format takes, in lines of like formats.
std::vector<std::vector<std::string>> format_names();

std::string list_formats();
std::string list_simd_targets();
std::string version_text();

}  // namespace sureband::cli

#endif  // SUREBAND_EXAMPLES_CLI_NAMES_H_
