// Grey levels that a file shows through a table of colours.
#ifndef SUREBAND_EXAMPLES_CLI_FRAME_COLOUR_TABLE_H_
#define SUREBAND_EXAMPLES_CLI_FRAME_COLOUR_TABLE_H_

#include "examples/cli/frame/frame.h"

namespace sureband::cli {

// Whether near indices have near colours, so that they are levels and can be averaged. This tells
// a microscope's or a thermal camera's table from the palette of a quantised picture.
bool is_ramp(const ColourTable& colours);

// The frame as it is shown, in RGB.
void apply_colour_table(const Frame& levels, Frame& picture);

}  // namespace sureband::cli

#endif  // SUREBAND_EXAMPLES_CLI_FRAME_COLOUR_TABLE_H_
