// Between MIPI CSI-2 packing and 16-bit words that hold the value in their high bits.
#ifndef SUREBAND_SRC_PIXEL_CSI2P_H_
#define SUREBAND_SRC_PIXEL_CSI2P_H_

#include <cstdint>

#include "port/target.h"

namespace sureband::detail {

// Both functions move whole vectors, so `packed` needs this many spare bytes at its end.
inline constexpr int kCsi2pSlack = 6;

// `bits` is 10, 12 or 14, and `pixels` a multiple of 8. The bits below each value are arbitrary.
void expand_csi2p(Target target, int bits, const uint8_t* packed, int pixels, uint16_t* words);
// The bits below each value must be zero.
void compress_csi2p(Target target, int bits, const uint16_t* words, int pixels, uint8_t* packed);

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_PIXEL_CSI2P_H_
