// The vector type of every kernel, and the helpers that they share.
#if defined(SUREBAND_SRC_BASE_VECTOR_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef SUREBAND_SRC_BASE_VECTOR_INL_H_
#undef SUREBAND_SRC_BASE_VECTOR_INL_H_
#else
#define SUREBAND_SRC_BASE_VECTOR_INL_H_
#endif

#include <hwy/highway.h>

#include "port/target.h"

#ifndef SUREBAND_UNROLL
// Full unrolling is what lets a Vectors array live in registers.
#define SUREBAND_UNROLL _Pragma("GCC unroll 16")
// Unrolls a loop over kMaxLanes floats: fully at 128 bits or more, without bloating scalar code.
#define SUREBAND_UNROLL_RUN _Pragma("GCC unroll 4")
// Goes after a kernel lambda's parameters, to inline it. A call would pass vectors through memory.
#define SUREBAND_LAMBDA HWY_ATTR __attribute__((always_inline))
// Highway's two fixed-length SVE targets are not called scalable, yet their vectors have no sizeof.
#define SUREBAND_SIZELESS_VECTORS \
  (HWY_HAVE_SCALABLE || HWY_TARGET == HWY_SVE_256 || HWY_TARGET == HWY_SVE2_128)
#endif

HWY_BEFORE_NAMESPACE();
namespace sureband::detail::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;
using Tag = hn::CappedTag<float, kMaxLanes>;
using Vec = hn::Vec<Tag>;

HWY_INLINE int lanes() { return static_cast<int>(hn::Lanes(Tag())); }
HWY_INLINE Vec zero() { return hn::Zero(Tag()); }
HWY_INLINE Vec splat(float value) { return hn::Set(Tag(), value); }
HWY_INLINE Vec load(const float* from) { return hn::LoadU(Tag(), from); }
HWY_INLINE void store(Vec value, float* to) { hn::StoreU(value, Tag(), to); }
HWY_INLINE Vec clamp(Vec value, Vec low, Vec high) { return hn::Min(hn::Max(value, low), high); }
HWY_INLINE float sum_of_lanes(Vec value) { return hn::GetLane(hn::SumOfLanes(Tag(), value)); }

// Calls visit(x) for the vectors of `count` columns. The count is rounded up to whole runs of
// kMaxLanes, so that narrow targets pay for the loop and its addresses only once a run.
template <typename Visit>
HWY_INLINE void for_each_vector(ptrdiff_t count, const Visit& visit) {
  for (ptrdiff_t run = 0; run < count; run += kMaxLanes) {
    SUREBAND_UNROLL_RUN
    for (int offset = 0; offset < kMaxLanes; offset += lanes()) visit(run + offset);
  }
}

template <typename Code>
HWY_INLINE Vec load_codes(const Code* codes) {
  const hn::Rebind<Code, Tag> narrow;
  return hn::ConvertTo(Tag(), hn::PromoteTo(hn::RebindToSigned<Tag>(), hn::LoadU(narrow, codes)));
}

// |a| <= |b|, and false if a is NaN. It compares the bits as integers, because GCC makes scalar
// code of ordered float comparisons on ARMv7.
HWY_INLINE hn::Mask<Tag> no_larger(Vec a, Vec b) {
  const hn::RebindToSigned<Tag> bits;
  return hn::RebindMask(
      Tag(), hn::Not(hn::Gt(hn::BitCast(bits, hn::Abs(a)), hn::BitCast(bits, hn::Abs(b)))));
}

// Integer samples that are at either end of their range.
HWY_INLINE hn::Mask<Tag> is_clipped(Vec value, float max_code) {
  return hn::Or(hn::Eq(value, zero()), no_larger(splat(max_code), value));
}

// (a + b + 1) / 2 of unsigned lanes. Without SVE2, Highway 1.2 and earlier let the sum overflow.
template <typename V>
HWY_INLINE V average_round(V a, V b) {
#if HWY_TARGET == HWY_SVE || HWY_TARGET == HWY_SVE_256
  return hn::Sub(hn::Or(a, b), hn::ShiftRight<1>(hn::Xor(a, b)));
#else
  return hn::AverageRound(a, b);
#endif
}

// An array of vectors. SVE's have no size, so there they are kept as floats.
template <int kCount>
class Vectors {
 public:
  // Written out so that it is compiled for the target, which an implicit one is not under GCC.
  // NOLINTNEXTLINE(modernize-use-equals-default,clang-analyzer-optin.cplusplus.UninitializedObject)
  HWY_INLINE Vectors() {}

#if SUREBAND_SIZELESS_VECTORS
  HWY_INLINE Vec operator[](int index) const { return load(items_[index]); }
  HWY_INLINE void set(int index, Vec value) { store(value, items_[index]); }
#else
  HWY_INLINE Vec operator[](int index) const { return items_[index]; }
  HWY_INLINE void set(int index, Vec value) { items_[index] = value; }
#endif

  HWY_INLINE void clear() {
    SUREBAND_UNROLL
    for (int i = 0; i < kCount; ++i) set(i, zero());
  }

 private:
#if SUREBAND_SIZELESS_VECTORS
  float items_[static_cast<size_t>(kCount)][kMaxLanes];
#else
  Vec items_[static_cast<size_t>(kCount)];
#endif
};

}  // namespace sureband::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
