// Finds samples that stand far outside all their neighbours of the same colour, and replaces them.
#ifndef SUREBAND_SRC_DEFECTS_HOT_PIXELS_H_
#define SUREBAND_SRC_DEFECTS_HOT_PIXELS_H_

#include "port/target.h"

namespace sureband::detail {

struct HotPixelRow {
  static constexpr int kMiddle = 3;

  // Rows y - pitch to y + pitch, with row y in the middle. The columns beside them are overwritten.
  float* rows[2 * kMiddle + 1] = {};
  int pitch = 1;  // From a sample to the neighbours that it is compared with: 2 for Bayer.
  int count = 0;
  // For each column, a running mean of the noise in the rows of this colour above. It follows the
  // brightness, and needs no meter.
  float* noise = nullptr;
  int rows_above = 0;  // How many rows have gone into `noise`.
  float code = 0;      // The step between sample values, or 0 for floats.
};

void mend_hot_pixels(Target target, const HotPixelRow& row, float* mended);

// The test of mend_hot_pixels(), without its allowance for real points of light, and with nothing
// replaced. Sets `marks` to how far each outlier lies outside its neighbours, and to 0 elsewhere.
// Returns whether there is any outlier.
bool mark_outliers(Target target, const HotPixelRow& row, float* marks);

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_DEFECTS_HOT_PIXELS_H_
