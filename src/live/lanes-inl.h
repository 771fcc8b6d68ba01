// The integer vectors of the live kernels. Every operation is exact, so all targets agree.
//
// Samples of type T are unsigned bytes or words. A quad is 2x2 samples, and a figure for a quad
// takes a signed lane twice as wide as T. So a row of quads is as long as a row of samples, and
// each lane lies over the two samples that it belongs to: no shuffle is needed to bring them
// together. Rows are addressed in bytes.
#if defined(SUREBAND_SRC_LIVE_LANES_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef SUREBAND_SRC_LIVE_LANES_INL_H_
#undef SUREBAND_SRC_LIVE_LANES_INL_H_
#else
#define SUREBAND_SRC_LIVE_LANES_INL_H_
#endif

#include <hwy/highway.h>

#include <algorithm>
#include <cstring>

#include "port/helium.h"
#include "src/base/vector-inl.h"
#include "src/live/kernels.h"
#include "src/live/word.h"
#include "src/live/x86-inl.h"

#undef SUREBAND_LIVE_NEON
#if (HWY_TARGET & HWY_ALL_NEON) != 0 || (!defined(HWY_ALL_NEON) && HWY_TARGET == HWY_NEON)
#define SUREBAND_LIVE_NEON 1
#else
#define SUREBAND_LIVE_NEON 0
#endif
#undef SUREBAND_LIVE_PACKED
#if SUREBAND_HAS_PACKED_WORDS && !SUREBAND_HAS_HELIUM && \
    (HWY_TARGET == HWY_SCALAR || HWY_TARGET == HWY_EMU128)
#define SUREBAND_LIVE_PACKED 1
#else
#define SUREBAND_LIVE_PACKED 0
#endif

HWY_BEFORE_NAMESPACE();
namespace sureband::detail::live::HWY_NAMESPACE {

#if SUREBAND_HAS_HELIUM

using namespace helium;  // NOLINT(google-build-using-namespace)
template <typename Lane>
using Vector = Lanes<Lane>;

#elif HWY_TARGET == HWY_SCALAR || HWY_TARGET == HWY_EMU128

using namespace word;  // NOLINT(google-build-using-namespace)
template <typename Lane>
using Vector = Word<Lane>;

#else

namespace hn = hwy::HWY_NAMESPACE;
using hn::Abs, hn::Add, hn::And, hn::Max, hn::Min, hn::Mul, hn::Not, hn::Or, hn::Sub;
using hn::SaturatedAdd, hn::SaturatedSub, hn::ShiftLeft;

using ByteTag = hn::CappedTag<uint8_t, kVectorBytes>;
template <typename Lane>
using Tag = hn::Repartition<Lane, ByteTag>;
template <typename Lane>
using Vector = hn::Vec<Tag<Lane>>;
using Table = Vector<uint8_t>;

HWY_INLINE int vector_bytes() { return static_cast<int>(hn::Lanes(ByteTag())); }

template <typename To, typename V>
HWY_INLINE Vector<To> reinterpret(V vector) {
  return hn::BitCast(Tag<To>(), vector);
}
template <typename Lane>
HWY_INLINE Vector<Lane> load(const uint8_t* from) {
  return reinterpret<Lane>(hn::LoadU(ByteTag(), from));
}
// For a vector that is used twice. GCC would load it again for each use, and on x86 these kernels
// wait on their loads, most of which are unaligned.
template <typename Lane>
HWY_INLINE Vector<Lane> load_once(const uint8_t* from) {
  Vector<Lane> vector = load<Lane>(from);
#if SUREBAND_LIVE_X86 && HWY_COMPILER_GCC_ACTUAL
  asm("" : "+v"(vector.raw));
#endif
  return vector;
}
template <typename V>
HWY_INLINE void store(V vector, uint8_t* to) {
  hn::StoreU(reinterpret<uint8_t>(vector), ByteTag(), to);
}
template <typename Lane>
HWY_INLINE Vector<Lane> splat(int value) {
  return hn::Set(Tag<Lane>(), static_cast<Lane>(value));
}

// These convert between wide lanes and a row that holds a byte for each lane.
template <typename Lane>
HWY_INLINE Vector<Lane> load_widened(const uint8_t* from) {
  return hn::PromoteTo(Tag<Lane>(), hn::LoadU(hn::Rebind<uint8_t, Tag<Lane>>(), from));
}
template <typename V>
HWY_INLINE void store_narrowed(V vector, uint8_t* to) {
  const hn::Rebind<uint8_t, Tag<hn::TFromV<V>>> bytes;
  hn::StoreU(hn::DemoteTo(bytes, vector), bytes, to);
}

HWY_INLINE Table load_table(const uint8_t (&entries)[16]) {
  return hn::LoadDup128(ByteTag(), entries);
}
HWY_INLINE Table look_up_bytes(Table table, Table indices) {
#if HWY_ARCH_ARM_V7 && HWY_COMPILER_GCC_ACTUAL
  // Through the intrinsic, GCC copies the table to other registers before each use.
  uint8x16_t found;
  asm("vtbl.8 %e0, {%q1}, %e2\n\tvtbl.8 %f0, {%q1}, %f2"
      : "=&w"(found)
      : "w"(table.raw), "w"(indices.raw));
  return Table(found);
#else
  return hn::TableLookupBytes(table, indices);
#endif
}
template <typename V>
HWY_INLINE V look_up(Table table, V index) {
  using Lane = hn::TFromV<V>;
  return And(reinterpret<Lane>(look_up_bytes(table, reinterpret<uint8_t>(index))),
             splat<Lane>(0xFF));
}

// Both right shifts fill with zeros, even in signed lanes.
template <int kBits, typename V>
HWY_INLINE V shift_down(V vector) {
  using Lane = hn::TFromV<V>;
  return reinterpret<Lane>(hn::ShiftRight<kBits>(reinterpret<hwy::MakeUnsigned<Lane>>(vector)));
}
template <typename V>
HWY_INLINE V shift_down_by(V vector, int bits) {
  using Lane = hn::TFromV<V>;
  return reinterpret<Lane>(
      hn::ShiftRightSame(reinterpret<hwy::MakeUnsigned<Lane>>(vector), static_cast<uint8_t>(bits)));
}

// (a * b + 2^14) >> 15, where the product fits 32 bits.
HWY_INLINE Vector<int16_t> multiply_q15(Vector<int16_t> a, Vector<int16_t> b) {
  return hn::MulFixedPoint15(a, b);
}
HWY_INLINE Vector<int32_t> multiply_q15(Vector<int32_t> a, Vector<int32_t> b) {
  return hn::ShiftRight<15>(Add(Mul(a, b), splat<int32_t>(1 << 14)));
}

template <typename V>
HWY_INLINE V average_up(V a, V b) {
  return detail::HWY_NAMESPACE::average_round(a, b);
}
template <typename V>
HWY_INLINE V average_down(V a, V b) {
  return Not(average_up(Not(a), Not(b)));
}
template <typename V>
HWY_INLINE V distance(V a, V b) {
  return Or(SaturatedSub(a, b), SaturatedSub(b, a));
}
template <typename V>
HWY_INLINE V zero_if_beyond(V value, V radius) {
  return hn::IfThenZeroElse(hn::Gt(Abs(value), radius), value);
}

#if SUREBAND_LIVE_NEON
// One instruction each, for which Highway 1.0.3 has no name.
HWY_INLINE Vector<uint8_t> average_down(Vector<uint8_t> a, Vector<uint8_t> b) {
  return Vector<uint8_t>(vhaddq_u8(a.raw, b.raw));
}
HWY_INLINE Vector<uint16_t> average_down(Vector<uint16_t> a, Vector<uint16_t> b) {
  return Vector<uint16_t>(vhaddq_u16(a.raw, b.raw));
}
HWY_INLINE Vector<uint8_t> distance(Vector<uint8_t> a, Vector<uint8_t> b) {
  return Vector<uint8_t>(vabdq_u8(a.raw, b.raw));
}
HWY_INLINE Vector<uint16_t> distance(Vector<uint16_t> a, Vector<uint16_t> b) {
  return Vector<uint16_t>(vabdq_u16(a.raw, b.raw));
}
#endif

// select_within() gives `yes` where a value is in the window that open_window() describes by two
// vectors, and `no` elsewhere.
#if HWY_ARCH_X86
// x86 has no absolute difference or unsigned comparison, so this compares a wrapped one as signed.
template <typename V>
HWY_INLINE void open_window(V centre, V radius, V& low, V& span) {
  using Lane = hn::TFromV<V>;
  const V sign = splat<Lane>(1 << (8 * sizeof(Lane) - 1));
  low = hn::Xor(SaturatedAdd(centre, radius), sign);
  span = Sub(low, SaturatedSub(centre, radius));
}
template <typename V>
HWY_INLINE V select_within(V value, V low, V span, V yes, V no) {
  using Signed = hwy::MakeSigned<hn::TFromV<V>>;
  const auto outside = hn::Gt(reinterpret<Signed>(Sub(low, value)), reinterpret<Signed>(span));
  return hn::IfThenElse(hn::RebindMask(Tag<hn::TFromV<V>>(), outside), no, yes);
}
#else
template <typename V>
HWY_INLINE void open_window(V centre, V radius, V& middle, V& reach) {
  middle = centre;
  reach = radius;
}
template <typename V>
HWY_INLINE V select_within(V value, V middle, V reach, V yes, V no) {
  return hn::IfThenElse(hn::Gt(distance(value, middle), reach), no, yes);
}
#endif

#endif

template <typename T>
using Wide = std::conditional_t<sizeof(T) == 1, int16_t, int32_t>;
template <typename T>
using Quads = Vector<Wide<T>>;

template <typename T>
constexpr int kSampleBytes = sizeof(T);
template <typename T>
constexpr int kQuadBytes = 2 * sizeof(T);
template <typename T>
constexpr int kSampleBits = 8 * sizeof(T);

template <typename T>
HWY_INLINE Quads<T> load_quads(const uint8_t* from) {
  return load<Wide<T>>(from);
}
template <typename T>
HWY_INLINE Quads<T> splat_quads(int value) {
  return splat<Wide<T>>(value);
}

template <typename T>
HWY_INLINE Quads<T> left_samples(Vector<T> samples) {
  return And(reinterpret<Wide<T>>(samples), splat_quads<T>((1 << kSampleBits<T>)-1));
}
template <typename T>
HWY_INLINE Quads<T> right_samples(Vector<T> samples) {
  return shift_down<kSampleBits<T>>(reinterpret<Wide<T>>(samples));
}
template <typename T>
HWY_INLINE Quads<T> sum_across(Vector<T> samples) {
#if SUREBAND_LIVE_NEON
  if constexpr (sizeof(T) == 1) return Quads<T>(vreinterpretq_s16_u16(vpaddlq_u8(samples.raw)));
#elif SUREBAND_LIVE_X86
  if constexpr (sizeof(T) == 1) return Quads<T>{x86::weigh_pairs(samples.raw, splat<T>(1).raw)};
#elif SUREBAND_LIVE_PACKED
  if constexpr (sizeof(T) == 1) return sum_byte_pairs(samples);
#endif
  return Add(left_samples<T>(samples), right_samples<T>(samples));
}
// Copies each quad's value to the two samples under its lane. The value must fit a sample.
template <typename T>
HWY_INLINE Vector<T> spread(Quads<T> quads) {
#if SUREBAND_LIVE_NEON
  if constexpr (sizeof(T) == 1)
    return reinterpret<T>(Quads<T>(vsliq_n_s16(quads.raw, quads.raw, 8)));
#elif SUREBAND_LIVE_X86
  if constexpr (sizeof(T) == 1) {
    alignas(16) static constexpr uint8_t kLowBytes[16] = {0, 0, 2,  2,  4,  4,  6,  6,
                                                          8, 8, 10, 10, 12, 12, 14, 14};
    return look_up_bytes(reinterpret<T>(quads), load_table(kLowBytes));
  }
#elif SUREBAND_HAS_HELIUM || SUREBAND_LIVE_PACKED
  if constexpr (sizeof(T) == 1) return repeat_low_bytes(quads);
#endif
  return reinterpret<T>(Or(quads, ShiftLeft<kSampleBits<T>>(quads)));
}

// Half of a - b, rounded down, summed over each quad's two samples. It may be off by a constant.
template <typename T>
HWY_INLINE Quads<T> sum_half_differences(Vector<T> a, Vector<T> b) {
#if SUREBAND_LIVE_NEON
  if constexpr (sizeof(T) == 1)
    return Quads<T>(vpaddlq_s8(vreinterpretq_s8_u8(vhsubq_u8(a.raw, b.raw))));
#endif
  return sum_across<T>(average_up(a, Not(b)));
}

// max(a - b, 0). Neither a nor b may be negative.
template <typename T>
HWY_INLINE Quads<T> excess(Quads<T> a, Quads<T> b) {
#if SUREBAND_LIVE_NEON || SUREBAND_LIVE_X86
  if constexpr (sizeof(T) == 1)
    return reinterpret<int16_t>(SaturatedSub(reinterpret<uint16_t>(a), reinterpret<uint16_t>(b)));
#endif
  return Max(Sub(a, b), splat_quads<T>(0));
}

// The sum of a quad and its neighbours in the row.
template <typename T>
HWY_INLINE Quads<T> sum_of_three(const uint8_t* at) {
  return Add(Add(load_quads<T>(at - kQuadBytes<T>), load_quads<T>(at + kQuadBytes<T>)),
             load_quads<T>(at));
}

// The two halves of updating a ColumnSums, so that a kernel can do all its loads before it stores.
template <typename T>
HWY_INLINE Quads<T> sum_of_two(const ColumnSums& column, ptrdiff_t x) {
  return Add(load_quads<T>(column.older + x), load_quads<T>(column.newer + x));
}
template <typename T>
HWY_INLINE void extend(const ColumnSums& column, ptrdiff_t x, Quads<T> next, Quads<T> sum) {
  store(next, column.older + x);
  store(sum, column.sum + x);
}

// from + share * (to - from), with the share in 256ths. Each result lies between its `from` and
// `to`, so a lane's two changes can be added to it as one number without overflow.
template <typename T>
HWY_INLINE Vector<T> mix(Vector<T> from, Vector<T> to, Quads<T> share_in_256ths) {
#if SUREBAND_LIVE_NEON && HWY_ARCH_ARM_A64
  if constexpr (sizeof(T) == 1) {
    // The sums wrap, but their high bytes, which are the changes, are still right.
    const uint8x16_t shares = spread<T>(share_in_256ths).raw;
    const uint16x8_t low = vmull_u8(vget_low_u8(to.raw), vget_low_u8(shares));
    const uint16x8_t high = vmull_high_u8(to.raw, shares);
    const uint8x8_t first = vrsubhn_u16(low, vmull_u8(vget_low_u8(from.raw), vget_low_u8(shares)));
    return Add(from, Vector<T>(vrsubhn_high_u16(first, high, vmull_high_u8(from.raw, shares))));
  }
#elif SUREBAND_HAS_HELIUM || SUREBAND_LIVE_PACKED
  if constexpr (sizeof(T) == 1) return mix_bytes(from, to, share_in_256ths);
#endif
  const Quads<T> share = ShiftLeft<7>(share_in_256ths);
  const Quads<T> pair = reinterpret<Wide<T>>(from);
  const Quads<T> right = Sub(right_samples<T>(to), right_samples<T>(from));
  const Quads<T> left = Sub(Sub(reinterpret<Wide<T>>(to), pair), ShiftLeft<kSampleBits<T>>(right));
  return reinterpret<T>(Add(Add(pair, multiply_q15(left, share)),
                            ShiftLeft<kSampleBits<T>>(multiply_q15(right, share))));
}

// linear_sigma() in lanes.
template <typename T>
HWY_INLINE Quads<T> linear_sigmas(Quads<T> log_sigma, Table mantissas, Table octaves) {
  return Mul(look_up(mantissas, And(log_sigma, splat_quads<T>(15))),
             look_up(octaves, shift_down<4>(log_sigma)));
}

// A sum of samples, times 2^kBits, in the sigma units of tables.h. Bytes are in those already.
template <typename T, int kBits>
HWY_INLINE Quads<T> in_sigma_units(Quads<T> sum, int unit_bits) {
  if constexpr (sizeof(T) == 1) return ShiftLeft<kBits>(sum);
  return Min(shift_down_by(ShiftLeft<kBits>(sum), unit_bits), splat_quads<T>(INT16_MAX));
}

// A frame and its history seldom fit a cache, so the longest loops fetch the next rows as they go.
// The address need not be valid.
HWY_INLINE void fetch_early([[maybe_unused]] const uint8_t* start,
                            [[maybe_unused]] ptrdiff_t offset) {
#if HWY_TARGET != HWY_SCALAR
  // NOLINTNEXTLINE(performance-no-int-to-ptr): it may lie beyond the object.
  __builtin_prefetch(reinterpret_cast<const void*>(reinterpret_cast<uintptr_t>(start) +
                                                   static_cast<uintptr_t>(offset)),
                     0, 2);
#endif
}

// Calls visit(x) for each vector of a row, for a kernel so short that its loop and addresses would
// cost as much as its work. The calls may go on into the row's padding, as the widest target does.
template <typename Visit>
HWY_INLINE void for_each_vector(int bytes, const Visit& visit) {
  const int run = std::min(4 * vector_bytes(), kVectorBytes);
  for (ptrdiff_t x = 0; x < bytes; x += run) {
    SUREBAND_UNROLL_RUN
    for (int offset = 0; offset < run; offset += vector_bytes()) visit(x + offset);
  }
}

// Extends a row of `bytes` by kCount items of kSize bytes at each end: b a | a b.
template <int kSize, int kCount>
HWY_INLINE void mirror_ends(uint8_t* row, int bytes) {
  for (int i = 0; i < kCount; ++i) {
    std::memcpy(row - (i + 1) * kSize, row + i * kSize, kSize);
    std::memcpy(row + bytes + i * kSize, row + bytes - (i + 1) * kSize, kSize);
  }
}

}  // namespace sureband::detail::live::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
