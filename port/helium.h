// The operations of src/live/lanes-inl.h on Helium, the 128-bit vectors of Cortex-M55 and M85, for
// which Highway has no target. Each gives the same bits as its equal in src/live/word.h.
#ifndef SUREBAND_PORT_HELIUM_H_
#define SUREBAND_PORT_HELIUM_H_

#include "port/target.h"

#if SUREBAND_HAS_HELIUM
#include <arm_mve.h>

#include <cstdint>
#include <type_traits>

#define SUREBAND_HELIUM inline __attribute__((always_inline))

namespace sureband::detail::helium {

uint8x16_t register_for(uint8_t);
uint16x8_t register_for(uint16_t);
uint32x4_t register_for(uint32_t);
int16x8_t register_for(int16_t);
int32x4_t register_for(int32_t);

template <typename Lane>
struct Lanes {
  using Register = decltype(register_for(Lane()));
  Register raw;
};
template <typename Lane>
using Unsigned = std::make_unsigned_t<Lane>;

constexpr int vector_bytes() { return 16; }

template <typename To, typename From>
SUREBAND_HELIUM Lanes<To> reinterpret(Lanes<From> a) {
  return {reinterpret_cast<typename Lanes<To>::Register>(a.raw)};
}

// Always as bytes, since a load of wider lanes faults unless it is aligned to them.
template <typename Lane>
SUREBAND_HELIUM Lanes<Lane> load(const uint8_t* from) {
  return reinterpret<Lane>(Lanes<uint8_t>{vldrbq_u8(from)});
}
template <typename Lane>
SUREBAND_HELIUM Lanes<Lane> load_once(const uint8_t* from) {
  return load<Lane>(from);
}
template <typename Lane>
SUREBAND_HELIUM void store(Lanes<Lane> a, uint8_t* to) {
  vstrbq_u8(to, reinterpret<uint8_t>(a).raw);
}
template <typename Lane>
SUREBAND_HELIUM Lanes<Lane> splat(int value) {
  // Through the intrinsics, or GCC would load each constant from flash in two halves.
  const auto bits = static_cast<Unsigned<Lane>>(value);
  if constexpr (sizeof(Lane) == 1) {
    return reinterpret<Lane>(Lanes<uint8_t>{vdupq_n_u8(bits)});
  } else if constexpr (sizeof(Lane) == 2) {
    return reinterpret<Lane>(Lanes<uint16_t>{vdupq_n_u16(bits)});
  } else {
    return reinterpret<Lane>(Lanes<uint32_t>{vdupq_n_u32(bits)});
  }
}

template <typename Lane>
SUREBAND_HELIUM Lanes<Lane> load_widened(const uint8_t* from) {
  if constexpr (sizeof(Lane) == 2) {
    return reinterpret<Lane>(Lanes<uint16_t>{vldrbq_u16(from)});
  } else {
    return reinterpret<Lane>(Lanes<uint32_t>{vldrbq_u32(from)});
  }
}
template <typename Lane>
SUREBAND_HELIUM void store_narrowed(Lanes<Lane> a, uint8_t* to) {
  vstrbq(to, reinterpret<Unsigned<Lane>>(a).raw);
}

template <typename Lane>
SUREBAND_HELIUM Lanes<Lane> Not(Lanes<Lane> a) {
  return {~a.raw};
}
template <typename Lane>
SUREBAND_HELIUM Lanes<Lane> And(Lanes<Lane> a, Lanes<Lane> b) {
  return {a.raw & b.raw};
}
template <typename Lane>
SUREBAND_HELIUM Lanes<Lane> Or(Lanes<Lane> a, Lanes<Lane> b) {
  return {a.raw | b.raw};
}
// Add, Sub and Mul work in unsigned lanes, so that they may wrap.
template <typename Lane, typename U = Unsigned<Lane>>
SUREBAND_HELIUM Lanes<Lane> Add(Lanes<Lane> a, Lanes<Lane> b) {
  return reinterpret<Lane>(Lanes<U>{reinterpret<U>(a).raw + reinterpret<U>(b).raw});
}
template <typename Lane, typename U = Unsigned<Lane>>
SUREBAND_HELIUM Lanes<Lane> Sub(Lanes<Lane> a, Lanes<Lane> b) {
  return reinterpret<Lane>(Lanes<U>{reinterpret<U>(a).raw - reinterpret<U>(b).raw});
}
template <typename Lane, typename U = Unsigned<Lane>>
SUREBAND_HELIUM Lanes<Lane> Mul(Lanes<Lane> a, Lanes<Lane> b) {
  return reinterpret<Lane>(Lanes<U>{reinterpret<U>(a).raw * reinterpret<U>(b).raw});
}
template <typename Lane>
SUREBAND_HELIUM Lanes<Lane> Min(Lanes<Lane> a, Lanes<Lane> b) {
  return {vminq(a.raw, b.raw)};
}
template <typename Lane>
SUREBAND_HELIUM Lanes<Lane> Max(Lanes<Lane> a, Lanes<Lane> b) {
  return {vmaxq(a.raw, b.raw)};
}
template <typename Lane>
SUREBAND_HELIUM Lanes<Lane> Abs(Lanes<Lane> a) {
  return {vabsq(a.raw)};
}
template <typename Lane>
SUREBAND_HELIUM Lanes<Lane> SaturatedAdd(Lanes<Lane> a, Lanes<Lane> b) {
  return {vqaddq(a.raw, b.raw)};
}
template <typename Lane>
SUREBAND_HELIUM Lanes<Lane> SaturatedSub(Lanes<Lane> a, Lanes<Lane> b) {
  return {vqsubq(a.raw, b.raw)};
}
template <typename Lane>
SUREBAND_HELIUM Lanes<Lane> average_up(Lanes<Lane> a, Lanes<Lane> b) {
  return {vrhaddq(a.raw, b.raw)};
}
template <typename Lane>
SUREBAND_HELIUM Lanes<Lane> average_down(Lanes<Lane> a, Lanes<Lane> b) {
  return {vhaddq(a.raw, b.raw)};
}
template <typename Lane>
SUREBAND_HELIUM Lanes<Lane> distance(Lanes<Lane> a, Lanes<Lane> b) {
  return {vabdq(a.raw, b.raw)};
}

template <int kBits, typename Lane, typename U = Unsigned<Lane>>
SUREBAND_HELIUM Lanes<Lane> ShiftLeft(Lanes<Lane> a) {
  return reinterpret<Lane>(Lanes<U>{reinterpret<U>(a).raw << kBits});
}
// Both right shifts fill with zeros, even in signed lanes.
template <int kBits, typename Lane, typename U = Unsigned<Lane>>
SUREBAND_HELIUM Lanes<Lane> shift_down(Lanes<Lane> a) {
  return reinterpret<Lane>(Lanes<U>{reinterpret<U>(a).raw >> kBits});
}
template <typename Lane, typename U = Unsigned<Lane>>
SUREBAND_HELIUM Lanes<Lane> shift_down_by(Lanes<Lane> a, int bits) {
  return reinterpret<Lane>(Lanes<U>{vshlq_r(reinterpret<U>(a).raw, -bits)});
}

SUREBAND_HELIUM Lanes<int16_t> multiply_q15(Lanes<int16_t> a, Lanes<int16_t> b) {
  return {vqrdmulhq(a.raw, b.raw)};
}
SUREBAND_HELIUM Lanes<int32_t> multiply_q15(Lanes<int32_t> a, Lanes<int32_t> b) {
  return {vrshrq_n_s32(Mul(a, b).raw, 15)};
}

// Helium has no byte shuffle, so a table stays in memory. The lanes in a row's padding hold any
// index, and the mask keeps them from reading beyond the table.
using Table = const uint8_t*;
SUREBAND_HELIUM Table load_table(const uint8_t (&entries)[16]) { return entries; }
template <typename Lane, typename U = Unsigned<Lane>>
SUREBAND_HELIUM Lanes<Lane> look_up(Table table, Lanes<Lane> index) {
  const Lanes<U> offsets = reinterpret<U>(And(index, splat<Lane>(15)));
  return reinterpret<Lane>(Lanes<U>{vldrbq_gather_offset(table, offsets.raw)});
}

// `yes` where the unsigned `a` is above `b`, and `no` elsewhere.
template <typename Lane>
SUREBAND_HELIUM Lanes<Lane> select_above(Lanes<Lane> a, Lanes<Lane> b, Lanes<Lane> yes,
                                         Lanes<Lane> no) {
#ifdef __clang__
  return {vpselq(yes.raw, no.raw, vcmphiq(a.raw, b.raw))};
#else
  // Between vcmphiq and vpselq, GCC 12 moves the predicate to a core register and back.
  Lanes<Lane> result;
  asm("vcmp.u%c5 hi, %q1, %q2\n\tvpsel %q0, %q3, %q4"
      : "=w"(result.raw)
      : "w"(a.raw), "w"(b.raw), "w"(yes.raw), "w"(no.raw), "i"(8 * sizeof(Lane))
      : "p0");
  return result;
#endif
}
template <typename Lane>
SUREBAND_HELIUM void open_window(Lanes<Lane> centre, Lanes<Lane> radius, Lanes<Lane>& middle,
                                 Lanes<Lane>& reach) {
  middle = centre;
  reach = radius;
}
template <typename Lane>
SUREBAND_HELIUM Lanes<Lane> select_within(Lanes<Lane> value, Lanes<Lane> middle, Lanes<Lane> reach,
                                          Lanes<Lane> yes, Lanes<Lane> no) {
  return select_above(distance(value, middle), reach, no, yes);
}
template <typename Lane, typename U = Unsigned<Lane>>
SUREBAND_HELIUM Lanes<Lane> zero_if_beyond(Lanes<Lane> value, Lanes<Lane> radius) {
  return reinterpret<Lane>(select_above(reinterpret<U>(Abs(value)), reinterpret<U>(radius),
                                        splat<U>(0), reinterpret<U>(value)));
}

// The rest are shortcuts for bytes, which lanes-inl.h and the kernels take where they can.
using Bytes = Lanes<uint8_t>;

// Copies the low byte of each word over its high byte.
SUREBAND_HELIUM Bytes repeat_low_bytes(Lanes<int16_t> words) {
  return {vmovntq_u16(reinterpret<uint8_t>(words).raw, reinterpret<uint16_t>(words).raw)};
}

// from + (shares * (to - from) + 128) / 256, rounded down. The products' differences wrap, but
// their high bytes, which are the changes, are still right.
SUREBAND_HELIUM Bytes mix_bytes(Bytes from, Bytes to, Lanes<int16_t> pair_shares) {
  const Bytes shares = repeat_low_bytes(pair_shares);
  const uint16x8_t even = vmullbq_int_u8(to.raw, shares.raw) - vmullbq_int_u8(from.raw, shares.raw);
  const uint16x8_t odd = vmulltq_int_u8(to.raw, shares.raw) - vmulltq_int_u8(from.raw, shares.raw);
  const uint8x16_t even_changes = vrshrnbq_n_u16(vreinterpretq_u8_u16(even), even, 8);
  return {from.raw + vrshrntq_n_u16(even_changes, odd, 8)};
}

// Divides by 2^kBits, rounds and saturates. Only the low byte of each word holds the result.
template <int kBits>
SUREBAND_HELIUM Lanes<int16_t> round_to_byte(Lanes<int16_t> words) {
  return reinterpret<int16_t>(
      Bytes{vqrshrunbq_n_s16(reinterpret<uint8_t>(words).raw, words.raw, kBits)});
}

SUREBAND_HELIUM uint32_t add_distances(uint32_t sum, Bytes a, Bytes b) {
  return vabavq_u8(sum, a.raw, b.raw);
}

// These convert between 32 interleaved bytes and two rows of 16: the even bytes and the odd.
SUREBAND_HELIUM void deinterleave(const uint8_t* pairs, uint8_t* even, uint8_t* odd) {
  const uint8x16x2_t both = vld2q_u8(pairs);
  vstrbq_u8(even, both.val[0]);
  vstrbq_u8(odd, both.val[1]);
}
SUREBAND_HELIUM void interleave(const uint8_t* even, const uint8_t* odd, uint8_t* pairs) {
  const uint8x16x2_t both{{vldrbq_u8(even), vldrbq_u8(odd)}};
  vst2q_u8(pairs, both);
}

}  // namespace sureband::detail::helium
#endif

#endif  // SUREBAND_PORT_HELIUM_H_
