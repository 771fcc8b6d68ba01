// Refuses a command line on which one file would be written over another that is still needed.
#ifndef SUREBAND_EXAMPLES_CLI_PATH_CHECK_H_
#define SUREBAND_EXAMPLES_CLI_PATH_CHECK_H_

#include "examples/cli/options.h"

namespace sureband::cli {

// Throws UsageError. OUTPUT may be INPUT, and a numbered file may replace that of its own frame.
void check_paths_apart(const Options& options);

}  // namespace sureband::cli

#endif  // SUREBAND_EXAMPLES_CLI_PATH_CHECK_H_
