// Chooses the blocks of a histogram that hold noise and little else.
#ifndef SUREBAND_SRC_NOISE_SELECTION_H_
#define SUREBAND_SRC_NOISE_SELECTION_H_

#include "src/noise/histogram.h"

namespace sureband::detail {

// A stretch of a histogram.
struct Selection {
  float from = 0;
  float to = 0;
};

// Whether `noisy` blocks, out of all that were seen, can speak for a picture.
bool enough_blocks(float noisy, int seen);

// Noise piles blocks up at one busyness, with as much energy high as low. A large pile is the noise
// even if more blocks lie far below it: those are bars, an overlay or a cleaner inset.
float start_of_noise(const Histogram& histogram);

// From a position on, the flattest few blocks, and then all that are no busier than white noise of
// their level.
Selection select_flat(const Histogram& histogram, float from);

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_NOISE_SELECTION_H_
