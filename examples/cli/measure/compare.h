// A picture of what denoising did.
#ifndef SUREBAND_EXAMPLES_CLI_MEASURE_COMPARE_H_
#define SUREBAND_EXAMPLES_CLI_MEASURE_COMPARE_H_

#include "examples/cli/frame/frame.h"

namespace sureband::cli {

// Draws before, after and their amplified difference side by side, in 8-bit grey or RGB.
void draw_comparison(const Frame& before, const Frame& after, Frame& picture);

}  // namespace sureband::cli

#endif  // SUREBAND_EXAMPLES_CLI_MEASURE_COMPARE_H_
