// The operations of lanes-inl.h for a CPU with no vector unit: a vector is one 32-bit word.
#ifndef SUREBAND_SRC_LIVE_WORD_H_
#define SUREBAND_SRC_LIVE_WORD_H_

#include <algorithm>
#include <cstdint>
#include <cstring>
#include <limits>
#include <type_traits>

#include "port/packed_words.h"

#define SUREBAND_WORD inline __attribute__((always_inline))

namespace sureband::detail::live::word {

template <typename Lane>
struct Word {
  static constexpr int kLaneBits = 8 * sizeof(Lane);
  static constexpr uint32_t kLaneMask = ~0U >> (32 - kLaneBits);
  static constexpr uint32_t kLowBits = ~0U / kLaneMask;
  static constexpr uint32_t kHighBits = kLowBits << (kLaneBits - 1);

  uint32_t bits;
};

// Applies a function of two 64-bit integers lane by lane.
template <typename Lane, typename Function>
SUREBAND_WORD Word<Lane> each_lane(Word<Lane> a, Word<Lane> b, const Function& function) {
  uint32_t bits = 0;
#pragma GCC unroll 4
  for (int shift = 0; shift < 32; shift += Word<Lane>::kLaneBits) {
    const int64_t value = function(int64_t{static_cast<Lane>(a.bits >> shift)},
                                   int64_t{static_cast<Lane>(b.bits >> shift)});
    bits |= (static_cast<uint32_t>(value) & Word<Lane>::kLaneMask) << shift;
  }
  return {bits};
}

constexpr int vector_bytes() { return 4; }

template <typename Lane>
SUREBAND_WORD Word<Lane> load(const uint8_t* from) {
  Word<Lane> word;
  std::memcpy(&word.bits, from, sizeof word.bits);
  return word;
}
template <typename Lane>
SUREBAND_WORD Word<Lane> load_once(const uint8_t* from) {
  return load<Lane>(from);
}
template <typename Lane>
SUREBAND_WORD void store(Word<Lane> word, uint8_t* to) {
  std::memcpy(to, &word.bits, sizeof word.bits);
}
template <typename Lane>
SUREBAND_WORD Word<Lane> splat(int value) {
  return {(static_cast<uint32_t>(value) & Word<Lane>::kLaneMask) * Word<Lane>::kLowBits};
}
template <typename To, typename From>
SUREBAND_WORD Word<To> reinterpret(Word<From> word) {
  return {word.bits};
}

template <typename Lane>
SUREBAND_WORD Word<Lane> load_widened(const uint8_t* from) {
  return {sizeof(Lane) == 2 ? uint32_t{from[0]} | uint32_t{from[1]} << 16 : from[0]};
}
template <typename Lane>
SUREBAND_WORD void store_narrowed(Word<Lane> word, uint8_t* to) {
  to[0] = static_cast<uint8_t>(word.bits);
  if (sizeof(Lane) == 2) to[1] = static_cast<uint8_t>(word.bits >> 16);
}

using Table = const uint8_t*;
SUREBAND_WORD Table load_table(const uint8_t (&entries)[16]) { return entries; }
template <typename Lane>
SUREBAND_WORD Word<Lane> look_up(Table table, Word<Lane> index) {
  const uint32_t first = table[index.bits & 15];
  return {sizeof(Lane) == 2 ? first | uint32_t{table[index.bits >> 16 & 15]} << 16 : first};
}

template <typename Lane>
SUREBAND_WORD Word<Lane> Not(Word<Lane> a) {
  return {~a.bits};
}
template <typename Lane>
SUREBAND_WORD Word<Lane> And(Word<Lane> a, Word<Lane> b) {
  return {a.bits & b.bits};
}
template <typename Lane>
SUREBAND_WORD Word<Lane> Or(Word<Lane> a, Word<Lane> b) {
  return {a.bits | b.bits};
}

// The high bit of each lane is worked out apart, so that no carry crosses into the next.
template <typename Lane>
SUREBAND_WORD Word<Lane> Add(Word<Lane> a, Word<Lane> b) {
  constexpr uint32_t kHigh = sizeof(Lane) == 4 ? 0 : Word<Lane>::kHighBits;
  return {((a.bits & ~kHigh) + (b.bits & ~kHigh)) ^ ((a.bits ^ b.bits) & kHigh)};
}
template <typename Lane>
SUREBAND_WORD Word<Lane> Sub(Word<Lane> a, Word<Lane> b) {
  constexpr uint32_t kHigh = sizeof(Lane) == 4 ? 0 : Word<Lane>::kHighBits;
  return {((a.bits | kHigh) - (b.bits & ~kHigh)) ^ ((a.bits ^ ~b.bits) & kHigh)};
}
template <typename Lane>
SUREBAND_WORD Word<Lane> Mul(Word<Lane> a, Word<Lane> b) {
  return each_lane(a, b, [](int64_t x, int64_t y) { return x * y; });
}
template <typename Lane>
SUREBAND_WORD Word<Lane> multiply_q15(Word<Lane> a, Word<Lane> b) {
  return each_lane(
      a, b, [](int64_t x, int64_t y) { return static_cast<int32_t>(x * y + (1 << 14)) >> 15; });
}
template <typename Lane>
SUREBAND_WORD Word<Lane> Min(Word<Lane> a, Word<Lane> b) {
  return each_lane(a, b, [](int64_t x, int64_t y) { return std::min(x, y); });
}
template <typename Lane>
SUREBAND_WORD Word<Lane> Max(Word<Lane> a, Word<Lane> b) {
  return each_lane(a, b, [](int64_t x, int64_t y) { return std::max(x, y); });
}

template <int kBits, typename Lane>
SUREBAND_WORD Word<Lane> ShiftLeft(Word<Lane> a) {
  return {(a.bits & (Word<Lane>::kLaneMask >> kBits) * Word<Lane>::kLowBits) << kBits};
}
// Both right shifts fill with zeros, even in signed lanes.
template <typename Lane>
SUREBAND_WORD Word<Lane> shift_down_by(Word<Lane> a, int bits) {
  return {a.bits >> bits & (Word<Lane>::kLaneMask >> bits) * Word<Lane>::kLowBits};
}
template <int kBits, typename Lane>
SUREBAND_WORD Word<Lane> shift_down(Word<Lane> a) {
  return shift_down_by(a, kBits);
}

template <typename Lane>
SUREBAND_WORD Word<Lane> average_down(Word<Lane> a, Word<Lane> b) {
  return {(a.bits & b.bits) + shift_down<1>(Word<Lane>{a.bits ^ b.bits}).bits};
}
template <typename Lane>
SUREBAND_WORD Word<Lane> average_up(Word<Lane> a, Word<Lane> b) {
  return {(a.bits | b.bits) - shift_down<1>(Word<Lane>{a.bits ^ b.bits}).bits};
}

// All ones in the unsigned lanes where a + b overflows, which is where their mean has its high bit.
template <typename Lane>
SUREBAND_WORD uint32_t overflows(Word<Lane> a, Word<Lane> b) {
  return shift_down<Word<Lane>::kLaneBits - 1>(average_down(a, b)).bits * Word<Lane>::kLaneMask;
}
template <typename Lane>
SUREBAND_WORD Word<Lane> SaturatedAdd(Word<Lane> a, Word<Lane> b) {
  return {Add(a, b).bits | overflows(a, b)};
}
template <typename Lane>
SUREBAND_WORD Word<Lane> SaturatedSub(Word<Lane> a, Word<Lane> b) {
  return Not(SaturatedAdd(Not(a), b));
}

template <typename Lane>
SUREBAND_WORD Word<Lane> select_within(Word<Lane> value, Word<Lane> low, Word<Lane> span,
                                       Word<Lane> yes, Word<Lane> no) {
  const uint32_t outside = overflows(Sub(value, low), Not(span));
  return {yes.bits ^ ((yes.bits ^ no.bits) & outside)};
}

#if SUREBAND_HAS_PACKED_WORDS
using Bytes = Word<uint8_t>;
using Halves = Word<int16_t>;

SUREBAND_WORD Bytes SaturatedAdd(Bytes a, Bytes b) {
  return {packed::add_saturated(a.bits, b.bits)};
}
SUREBAND_WORD Bytes SaturatedSub(Bytes a, Bytes b) {
  return {packed::subtract_saturated(a.bits, b.bits)};
}
SUREBAND_WORD Bytes average_down(Bytes a, Bytes b) {
  return {packed::average_down(a.bits, b.bits)};
}
SUREBAND_WORD Bytes average_up(Bytes a, Bytes b) { return {packed::average_up(a.bits, b.bits)}; }
SUREBAND_WORD Bytes select_within(Bytes value, Bytes low, Bytes span, Bytes yes, Bytes no) {
  return {packed::select_within(value.bits, low.bits, span.bits, yes.bits, no.bits)};
}
SUREBAND_WORD Halves Add(Halves a, Halves b) { return {packed::add_halves(a.bits, b.bits)}; }
SUREBAND_WORD Halves Sub(Halves a, Halves b) { return {packed::subtract_halves(a.bits, b.bits)}; }
SUREBAND_WORD Halves Min(Halves a, Halves b) {
  return {packed::select_halves(a.bits, b.bits, b.bits, a.bits)};
}
SUREBAND_WORD Halves Max(Halves a, Halves b) {
  return {packed::select_halves(a.bits, b.bits, a.bits, b.bits)};
}
SUREBAND_WORD Halves multiply_q15(Halves a, Halves b) {
  return {packed::multiply_q15(a.bits, b.bits)};
}

// Shortcuts for bytes, which lanes-inl.h takes where it can.
SUREBAND_WORD Halves sum_byte_pairs(Bytes a) { return {packed::sum_byte_pairs(a.bits)}; }
SUREBAND_WORD Bytes repeat_low_bytes(Halves a) { return {a.bits | a.bits << 8}; }
SUREBAND_WORD Bytes mix_bytes(Bytes from, Bytes to, Halves shares) {
  return {packed::mix_bytes(from.bits, to.bits, shares.bits)};
}
#endif

template <typename Lane>
SUREBAND_WORD Word<Lane> Abs(Word<Lane> a) {
  return Max(a, Sub(Word<Lane>{0}, a));
}
template <typename Lane>
SUREBAND_WORD Word<Lane> zero_if_beyond(Word<Lane> value, Word<Lane> radius) {
  return each_lane(value, radius, [](int64_t x, int64_t r) { return x > r || x < -r ? 0 : x; });
}
template <typename Lane>
SUREBAND_WORD void open_window(Word<Lane> centre, Word<Lane> radius, Word<Lane>& low,
                               Word<Lane>& span) {
  low = SaturatedSub(centre, radius);
  span = {SaturatedAdd(centre, radius).bits - low.bits};
}
template <typename Lane>
SUREBAND_WORD Word<Lane> distance(Word<Lane> a, Word<Lane> b) {
  return Or(SaturatedSub(a, b), SaturatedSub(b, a));
}

}  // namespace sureband::detail::live::word

#endif  // SUREBAND_SRC_LIVE_WORD_H_
