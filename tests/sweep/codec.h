// The damage that block codecs do.
#ifndef SUREBAND_TESTS_SWEEP_CODEC_H_
#define SUREBAND_TESTS_SWEEP_CODEC_H_

#include "tests/sweep/shot.h"

namespace sureband::sweep {

// Rounds the DCT of each 8x8 block as JPEG does: to multiples of `step`, which grows with the
// frequency.
void code_alone(Picture& plane, float step);

// Codes each block as its difference from the best match nearby in the frame before, and drops
// small coefficients, as video codecs do. Weak noise then freezes, and comes back in patches.
void code_predicted(Picture& plane, const Picture& before, float step);

}  // namespace sureband::sweep

#endif  // SUREBAND_TESTS_SWEEP_CODEC_H_
