// What is said about a frame, to programs and to people.
#ifndef SUREBAND_EXAMPLES_CLI_MEASURE_REPORT_H_
#define SUREBAND_EXAMPLES_CLI_MEASURE_REPORT_H_

#include <cstdint>
#include <optional>
#include <string>

#include "examples/cli/measure/psnr.h"
#include "examples/cli/options.h"

namespace sureband::cli {

struct FrameRecord {
  std::string input;  // The paths of the frame's own files.
  std::string output;
  uint64_t index = 0;
  Shape shape;
  float black_level = 0;
  Report report;
  Requirements requirements;
  double milliseconds = 0;  // In the library.
  std::optional<Scores> scores;
};

// One JSON object and a line end. With --estimate it describes the noise alone.
std::string json_line(const Options& options, const FrameRecord& record);

// "sigma 12.1 / 9.8 / 9.7, correlation 0.31"
std::string noise_text(const Report& report);

}  // namespace sureband::cli

#endif  // SUREBAND_EXAMPLES_CLI_MEASURE_REPORT_H_
