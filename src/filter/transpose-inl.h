// Transposes a square of lanes() vectors.
#if defined(SUREBAND_SRC_FILTER_TRANSPOSE_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef SUREBAND_SRC_FILTER_TRANSPOSE_INL_H_
#undef SUREBAND_SRC_FILTER_TRANSPOSE_INL_H_
#else
#define SUREBAND_SRC_FILTER_TRANSPOSE_INL_H_
#endif

#include "src/base/vector-inl.h"

HWY_BEFORE_NAMESPACE();
namespace sureband::detail::HWY_NAMESPACE {

HWY_INLINE void transpose(const float* from, ptrdiff_t from_stride, float* to,
                          ptrdiff_t to_stride) {
#if HWY_TARGET == HWY_SCALAR
  static_cast<void>(from_stride + to_stride);
  *to = *from;
#else
  // Unzipping log2(lanes) times rotates the bits of (row, column) into (column, row).
  const int count = lanes();
  Vectors<kMaxLanes> rows;
  SUREBAND_UNROLL
  for (int i = 0; i < count; ++i) rows.set(i, load(from + i * from_stride));
  SUREBAND_UNROLL
  for (int done = 1; done < count; done *= 2) {
    Vectors<kMaxLanes> unzipped;
    SUREBAND_UNROLL
    for (int i = 0; i < count / 2; ++i) {
      unzipped.set(i, hn::ConcatEven(Tag(), rows[2 * i + 1], rows[2 * i]));
      unzipped.set(i + count / 2, hn::ConcatOdd(Tag(), rows[2 * i + 1], rows[2 * i]));
    }
    SUREBAND_UNROLL
    for (int i = 0; i < count; ++i) rows.set(i, unzipped[i]);
  }
  SUREBAND_UNROLL
  for (int i = 0; i < count; ++i) store(rows[i], to + i * to_stride);
#endif
}

}  // namespace sureband::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
