// Finds samples that stand far outside all their neighbours of the same colour, and replaces them.
#ifndef SUREBAND_SRC_DEFECTS_HOT_PIXELS_H_
#define SUREBAND_SRC_DEFECTS_HOT_PIXELS_H_

#include "port/target.h"

namespace sureband::detail {

struct HotPixelRow {
  // Frame rows y - 2 to y + 2, each with `pitch` more columns on both sides. Grey leaves out
  // the first and the last.
  const float* rows[5] = {};
  int pitch = 1;  // From a sample to the next of its colour: 1 for grey, 2 for Bayer.
  int count = 0;
  // For each column, a running mean of the noise in the rows of this colour above. It follows the
  // brightness, and needs no meter.
  float* noise = nullptr;
  int rows_above = 0;  // That have gone into `noise`.
  float code = 0;      // The step between sample values, or 0 for floats.
};

void mend_hot_pixels(Target target, const HotPixelRow& row, float* mended);

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_DEFECTS_HOT_PIXELS_H_
