// Arithmetic on all the lanes of a 32-bit register at once, where the CPU has instructions for it:
// the DSP extension of Cortex-M4, M7 and M33. Each function has a portable equal in
// src/live/word.h or lanes-inl.h.
#ifndef SUREBAND_PORT_PACKED_WORDS_H_
#define SUREBAND_PORT_PACKED_WORDS_H_

#include <cstdint>

#if defined(__ARM_FEATURE_SIMD32) && defined(__ARM_FEATURE_DSP)
#define SUREBAND_HAS_PACKED_WORDS 1
#include <arm_acle.h>

#define SUREBAND_PACKED inline __attribute__((always_inline))

namespace sureband::detail::packed {

// These take a register as four unsigned bytes.
SUREBAND_PACKED uint32_t add_saturated(uint32_t a, uint32_t b) { return __uqadd8(a, b); }
SUREBAND_PACKED uint32_t subtract_saturated(uint32_t a, uint32_t b) { return __uqsub8(a, b); }
SUREBAND_PACKED uint32_t average_down(uint32_t a, uint32_t b) { return __uhadd8(a, b); }
SUREBAND_PACKED uint32_t average_up(uint32_t a, uint32_t b) { return __usub8(a, __uhsub8(a, b)); }

// `yes` in each byte where (value - low) mod 256 is at most `span`, and `no` in the others. It is
// one asm statement, since the comparison reaches the selection through flags.
SUREBAND_PACKED uint32_t select_within(uint32_t value, uint32_t low, uint32_t span, uint32_t yes,
                                       uint32_t no) {
  uint32_t result;
  asm("usub8 %0, %1, %2\n\tusub8 %0, %3, %0\n\tsel %0, %4, %5"
      : "=&r"(result)
      : "r"(value), "r"(low), "r"(span), "r"(yes), "r"(no)
      : "cc");
  return result;
}

// Clang declares __uxtb16 with signed words, though it only moves their bits.
// NOLINTBEGIN(bugprone-narrowing-conversions)

// The sum of the two bytes in each 16-bit half.
SUREBAND_PACKED uint32_t sum_byte_pairs(uint32_t a) {
  uint32_t sums;
  asm("uxtab16 %0, %1, %2, ror #8" : "=r"(sums) : "r"(__uxtb16(a)), "r"(a));
  return sums;
}

// from + (share * (to - from) + 128) / 256, rounded down. Each half of `shares` serves two bytes.
SUREBAND_PACKED uint32_t mix_bytes(uint32_t from, uint32_t to, uint32_t shares) {
  const auto odd_bytes = [](uint32_t a) {
    uint32_t odd;
    asm("uxtb16 %0, %1, ror #8" : "=r"(odd) : "r"(a));
    return odd;
  };
  // The products wrap to 16 bits, but their high bytes, which are the changes, are still right.
  const auto weigh = [&](uint32_t steps) {
    uint32_t low;
    uint32_t high;
    asm("smlabb %0, %2, %3, %4\n\tsmlatt %1, %2, %3, %4\n\tpkhbt %0, %0, %1, lsl #16"
        : "=&r"(low), "=r"(high)
        : "r"(steps), "r"(shares), "r"(128));
    return low;
  };
  const uint32_t even = weigh(__usub16(__uxtb16(to), __uxtb16(from)));
  uint32_t changes = weigh(__usub16(odd_bytes(to), odd_bytes(from))) & 0xFF00FF00U;
  asm("uxtab16 %0, %0, %1, ror #8" : "+r"(changes) : "r"(even));
  return __uadd8(from, changes);
}

// NOLINTEND(bugprone-narrowing-conversions)

// The rest take a register as two signed 16-bit halves.
SUREBAND_PACKED uint32_t add_halves(uint32_t a, uint32_t b) { return __uadd16(a, b); }
SUREBAND_PACKED uint32_t subtract_halves(uint32_t a, uint32_t b) { return __usub16(a, b); }

SUREBAND_PACKED uint32_t clamp_to_four_bits(uint32_t a) {
  uint32_t result;
  asm("usat16 %0, #4, %1" : "=r"(result) : "r"(a));
  return result;
}

// `yes` in each half where a >= b, and `no` in the other.
SUREBAND_PACKED uint32_t select_halves(uint32_t a, uint32_t b, uint32_t yes, uint32_t no) {
  uint32_t result;
  asm("ssub16 %0, %1, %2\n\tsel %0, %3, %4"
      : "=&r"(result)
      : "r"(a), "r"(b), "r"(yes), "r"(no)
      : "cc");
  return result;
}

// (a * b + 2^14) >> 15 in each half.
SUREBAND_PACKED uint32_t multiply_q15(uint32_t a, uint32_t b) {
  uint32_t low;
  uint32_t high;
  asm("smlabb %0, %2, %3, %4\n\tsmlatt %1, %2, %3, %4\n\tlsl %1, %1, #1\n\t"
      "pkhtb %0, %1, %0, asr #15"
      : "=&r"(low), "=r"(high)
      : "r"(a), "r"(b), "r"(1 << 14));
  return low;
}

}  // namespace sureband::detail::packed
#else
#define SUREBAND_HAS_PACKED_WORDS 0
#endif

#endif  // SUREBAND_PORT_PACKED_WORDS_H_
