// One run of the command: reads, denoises and writes every frame, and says how it went.
#ifndef SUREBAND_EXAMPLES_CLI_JOB_H_
#define SUREBAND_EXAMPLES_CLI_JOB_H_

#include "examples/cli/options.h"

namespace sureband::cli {

void run_job(const Options& options);

}  // namespace sureband::cli

#endif  // SUREBAND_EXAMPLES_CLI_JOB_H_
