// The vector kernels behind rows.h. A packet is the bytes of one plane that belong to one column of
// a group: a grey sample, a CbCr pair, an RGB pixel, two pixels of a Bayer row.
#ifndef SUREBAND_SRC_PIXEL_PACKETS_H_
#define SUREBAND_SRC_PIXEL_PACKETS_H_

#include <cstdint>

#include "port/target.h"

namespace sureband::detail {

struct Packet {
  int bytes = 1;
  int fields = 1;  // The packet divides evenly into this many, each holding one sample.
  // In packets of 1, 2 or 4 bytes, a sample is (field >> shift) & mask.
  int shift = 0;
  uint32_t mask = 0;
  uint32_t foreign_bits = 0;  // Bits of the packet that belong to another group.
  float max_code = 0;         // Zero for floats.
};

inline constexpr int kMaxPacketBytes = 16;

// The alignment that the two functions below need of `packets`.
constexpr int alignment_of(const Packet& packet) {
  const bool one_word = packet.bytes <= 4 && packet.bytes != 3;
  return one_word ? packet.bytes : packet.bytes / packet.fields;
}

// rows[f] holds field f. `count` is a multiple of kMaxLanes.
void unpack_packets(Target target, const Packet& packet, const uint8_t* packets, int count,
                    float* const* rows);
void pack_packets(Target target, const Packet& packet, const float* const* rows, int count,
                  uint8_t* packets);

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_PIXEL_PACKETS_H_
