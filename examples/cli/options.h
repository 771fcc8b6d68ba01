// The command line.
#ifndef SUREBAND_EXAMPLES_CLI_OPTIONS_H_
#define SUREBAND_EXAMPLES_CLI_OPTIONS_H_

#include <cstdint>
#include <optional>
#include <string>

#include "examples/cli/formats/file_type.h"
#include "sureband/sureband.hpp"

namespace sureband::cli {

enum class Temporal : uint8_t { automatic, on, off };

struct Options {
  std::string input;
  std::string output;  // Empty with --estimate.
  std::string report;  // These three are empty unless they were asked for.
  std::string reference;
  std::string compare;
  std::optional<Shape> headerless;
  const FileType* output_type = nullptr;  // Null keeps the type of the input.
  const FileType* compare_type = nullptr;
  Encoding encoding;
  Ratio frame_rate;

  Config config;  // All but the frame's size and format, the executor and the SIMD target.
  Temporal temporal = Temporal::automatic;
  std::string simd;
  uint32_t band_rows = 0;  // Zero hands over whole frames.
  bool black_level_given = false;
  bool estimate = false;
  bool quiet = false;
};

// Gives nothing if it has done all that was asked, as for --help. Throws UsageError.
std::optional<Options> parse_options(int argc, const char* const* argv);

}  // namespace sureband::cli

#endif  // SUREBAND_EXAMPLES_CLI_OPTIONS_H_
