// The x86 instructions that Highway 1.0.3 has no name for, at each width of register.
#if defined(SUREBAND_SRC_LIVE_X86_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef SUREBAND_SRC_LIVE_X86_INL_H_
#undef SUREBAND_SRC_LIVE_X86_INL_H_
#else
#define SUREBAND_SRC_LIVE_X86_INL_H_
#endif

#include <hwy/highway.h>

#undef SUREBAND_LIVE_X86
#if HWY_ARCH_X86 && HWY_TARGET <= HWY_SSSE3
#define SUREBAND_LIVE_X86 1

HWY_BEFORE_NAMESPACE();
namespace sureband::detail::live::HWY_NAMESPACE::x86 {

// NOLINTBEGIN(portability-simd-intrinsics)

// Multiplies unsigned bytes by signed ones, and adds each two neighbouring products into a word.
HWY_INLINE __m128i weigh_pairs(__m128i bytes, __m128i weights) {
  return _mm_maddubs_epi16(bytes, weights);
}
// Sums |a - b| over each eight bytes, into a 64-bit lane.
HWY_INLINE __m128i sum_distances(__m128i a, __m128i b) { return _mm_sad_epu8(a, b); }
// Saturates. Within each 128 bits, the words of `low` come before those of `high`.
HWY_INLINE __m128i narrow_to_bytes(__m128i low, __m128i high) {
  return _mm_packus_epi16(low, high);
}

#if HWY_TARGET <= HWY_AVX2
HWY_INLINE __m256i weigh_pairs(__m256i bytes, __m256i weights) {
  return _mm256_maddubs_epi16(bytes, weights);
}
HWY_INLINE __m256i sum_distances(__m256i a, __m256i b) { return _mm256_sad_epu8(a, b); }
HWY_INLINE __m256i narrow_to_bytes(__m256i low, __m256i high) {
  return _mm256_packus_epi16(low, high);
}
#endif

#if HWY_TARGET <= HWY_AVX3
HWY_INLINE __m512i weigh_pairs(__m512i bytes, __m512i weights) {
  return _mm512_maddubs_epi16(bytes, weights);
}
#endif

// NOLINTEND(portability-simd-intrinsics)

}  // namespace sureband::detail::live::HWY_NAMESPACE::x86
HWY_AFTER_NAMESPACE();

#else
#define SUREBAND_LIVE_X86 0
#endif

#endif
