// Vector loops that convert between stored rows and the live preset's planes, whose words hold
// their value in the high bits. All rows are padded and aligned, and whole vectors are moved.
#ifndef SUREBAND_SRC_LIVE_TRANSFER_H_
#define SUREBAND_SRC_LIVE_TRANSFER_H_

#include <cstdint>

#include "port/target.h"

namespace sureband::detail::live {

// `count` packets of `fields` samples, to and from a row for each field.
struct Packets {
  int sample_bytes = 1;
  int fields = 2;
  int count = 0;
};
void split(Target target, const Packets& packets, const uint8_t* row, uint8_t* const* fields);
void join(Target target, const Packets& packets, const uint8_t* const* fields, uint8_t* row);

// These convert between bytes and the high bytes of words. Narrowing rounds.
void widen_in_place(Target target, uint8_t* row, int count);
void narrow(Target target, const uint8_t* words, int count, uint8_t* bytes);

// How stored words hold their value: `bits` bits, high or low. Raising gives a plane's words.
struct Depth {
  int bits = 16;
  bool high = false;
};
void raise_in_place(Target target, Depth depth, uint8_t* row, int count);
void lower(Target target, Depth depth, const uint8_t* row, int count, uint8_t* lowered);

// Turns two rows of words into their mean, and half of first - second about the middle of the
// range. Undoing this is exact unless the two words' lowest bits differed.
void to_mean_and_difference(Target target, uint8_t* first, uint8_t* second, int count);
void from_mean_and_difference(Target target, uint8_t* first, uint8_t* second, int count);

// Copies to `row` the samples of `given` that are at or above `limit`.
void restore_above(Target target, int sample_bytes, int limit, const uint8_t* given, int count,
                   uint8_t* row);

}  // namespace sureband::detail::live

#endif  // SUREBAND_SRC_LIVE_TRANSFER_H_
