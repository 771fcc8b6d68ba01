// Gives back the brightness and colour that heavy noise loses in a camera's tone curve.
//
// A curve y = x^(1/gamma) bends down, so noise that is even about x is not even about y. Its mean,
// which is what a filter finds, lies about (gamma - 1) / 2 x variance / y too low (Jensen's gap).
// Shadows then come out too dark, and each colour's weakest channel weaker still.
#ifndef SUREBAND_SRC_TRANSFORM_TONE_CURVE_H_
#define SUREBAND_SRC_TRANSFORM_TONE_CURVE_H_

#include "port/target.h"

namespace sureband::detail {

// Corrects filtered rows of red, green and blue. A channel's noise had `variance` times `relative`
// at each pixel. The correction is scaled by `filtered` at each pixel, up to `most`.
void undo_tone_curve_bias(Target target, float* const* rows, float variance, const float* relative,
                          const float* filtered, float most, int count);

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_TRANSFORM_TONE_CURVE_H_
