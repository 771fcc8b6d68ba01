// Helpers that convert between rows of pixels and rows with one value for every few pixels.
#if defined(SUREBAND_SRC_BASE_BINS_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef SUREBAND_SRC_BASE_BINS_INL_H_
#undef SUREBAND_SRC_BASE_BINS_INL_H_
#else
#define SUREBAND_SRC_BASE_BINS_INL_H_
#endif

#include "src/base/vector-inl.h"

HWY_BEFORE_NAMESPACE();
namespace sureband::detail::HWY_NAMESPACE {

// Lane i takes first + i + 0.5, the middle of a sample. Highway's Iota would go through memory a
// lane at a time.
HWY_INLINE Vec sample_middles(int first) {
  static constexpr float kMiddles[kMaxLanes] = {0.5F,  1.5F,  2.5F,  3.5F, 4.5F,  5.5F,
                                                6.5F,  7.5F,  8.5F,  9.5F, 10.5F, 11.5F,
                                                12.5F, 13.5F, 14.5F, 15.5F};
  return hn::Add(load(kMiddles), splat(static_cast<float>(first)));
}

// Lane i takes values[(index + i) / kRepeat]. `index` is a multiple of the lanes or of kRepeat,
// and may be negative. A whole vector may be read.
template <int kRepeat>
HWY_INLINE Vec load_repeated(const float* values, int index) {
  static_assert(kRepeat == 1 || kRepeat == 2 || kRepeat == 4);
  constexpr int kShift = kRepeat / 2;
  const float* const first = values + (index >> kShift);
  if constexpr (kRepeat == 1) return load(first);
#if HWY_TARGET == HWY_SCALAR
  return splat(*first);
#else
  if (lanes() <= kRepeat) return splat(*first);
#if HWY_TARGET == HWY_AVX2
  // On AVX2 a load broadcasts at no cost, and a shuffle across a vector's halves is slow.
  if constexpr (kRepeat == 4) return hn::ConcatUpperLower(Tag(), splat(first[1]), splat(first[0]));
#endif
  static constexpr int32_t kIndices[2][kMaxLanes] = {
      {0, 0, 1, 1, 2, 2, 3, 3, 4, 4, 5, 5, 6, 6, 7, 7},
      {0, 0, 0, 0, 1, 1, 1, 1, 2, 2, 2, 2, 3, 3, 3, 3}};
  return hn::TableLookupLanes(load(first), hn::SetTableIndices(Tag(), kIndices[kRepeat / 4]));
#endif
}

// As for_each_vector(), but calls visit(x, value), where `bins` has a value for every four columns.
template <typename Visit>
HWY_INLINE void for_each_vector(const float* bins, ptrdiff_t count, const Visit& visit) {
  for (ptrdiff_t run = 0; run < count; run += kMaxLanes, bins += kMaxLanes / 4) {
    SUREBAND_UNROLL_RUN
    for (int offset = 0; offset < kMaxLanes; offset += lanes())
      visit(run + offset, load_repeated<4>(bins, offset));
  }
}

// The even and the odd lanes of two consecutive vectors.
HWY_INLINE Vec even_lanes(Vec first, [[maybe_unused]] Vec second) {
#if HWY_TARGET == HWY_SCALAR
  return first;
#else
  return hn::ConcatEven(Tag(), second, first);
#endif
}

HWY_INLINE Vec odd_lanes([[maybe_unused]] Vec first, Vec second) {
#if HWY_TARGET == HWY_SCALAR
  return second;
#else
  return hn::ConcatOdd(Tag(), second, first);
#endif
}

HWY_INLINE Vec add_lane_pairs(Vec first, Vec second) {
  return hn::Add(even_lanes(first, second), odd_lanes(first, second));
}

}  // namespace sureband::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
