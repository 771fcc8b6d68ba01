// The choices that videos and single pictures share: format, size, preset and way of feeding.
#ifndef SUREBAND_TESTS_SWEEP_SETUP_H_
#define SUREBAND_TESTS_SWEEP_SETUP_H_

#include "tests/sweep/dice.h"

namespace sureband::sweep {

// Each sets a part of the shot, and adds its traits.
void pick_format(Shot& shot, Dice& dice);
// Even sides of 4:3, give or take, from `least_width` to `most_width` wide.
void pick_size(Shot& shot, int least_width, int most_width, Dice& dice);
void pick_preset_and_feeding(Shot& shot, Dice& dice);

// Adds a frame that runs from 0 to 255, in the codes of the shot's format and above its black
// level. Both versions are clipped, and the input is rounded.
void add_frame(Shot& shot, Planes input, Planes truth);

}  // namespace sureband::sweep

#endif  // SUREBAND_TESTS_SWEEP_SETUP_H_
