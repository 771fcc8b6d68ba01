// Whether a raw picture bears out the noise profile in its file.
#ifndef SUREBAND_EXAMPLES_CLI_PROFILE_CHECK_H_
#define SUREBAND_EXAMPLES_CLI_PROFILE_CHECK_H_

#include <optional>

#include "examples/cli/frame/frame.h"

namespace sureband::cli {

// If the profile is plainly wrong, the ratio of its variance to the picture's. `measured` is what
// the library's meter made of the frame, which must have a profile.
std::optional<double> profile_error(const Frame& frame, float black_level, NoiseLine measured);

}  // namespace sureband::cli

#endif  // SUREBAND_EXAMPLES_CLI_PROFILE_CHECK_H_
