// The noise settings for one frame: what the command line says, and then what the file says.
#ifndef SUREBAND_EXAMPLES_CLI_FRAME_NOISE_H_
#define SUREBAND_EXAMPLES_CLI_FRAME_NOISE_H_

#include <optional>

#include "examples/cli/frame/frame.h"
#include "examples/cli/options.h"

namespace sureband::cli {

// In the units of the file.
float black_level_of(const Options& options, const Frame& frame);

// The file's noise profile, unless it has none or the command line overrides it.
std::optional<NoiseLine> profile_of(const Options& options, const Frame& frame);

// In the units of the frame.
Noise noise_of(const Options& options, const Frame& frame, std::optional<NoiseLine> profile);

// From 0 to 1, as DNG's NoiseReductionApplied has it.
float noise_reduction_of(const Options& options);

}  // namespace sureband::cli

#endif  // SUREBAND_EXAMPLES_CLI_FRAME_NOISE_H_
