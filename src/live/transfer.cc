#include "src/live/transfer.h"

#include "port/helium.h"
#include "src/live/kernels.h"
#include "src/pixel/layouts.h"

#if SUREBAND_WITH_ALL_FORMATS

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "src/live/transfer.cc"
#include <hwy/foreach_target.h>  // Must come before highway.h.
#include <hwy/highway.h>

#include "src/base/vector-inl.h"

HWY_BEFORE_NAMESPACE();
namespace sureband::detail::live::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;
template <typename T>
using Full = hn::CappedTag<T, kVectorBytes / sizeof(T)>;
using Words = Full<uint16_t>;

template <typename T>
HWY_INLINE int lanes_of() {
  return static_cast<int>(hn::Lanes(Full<T>()));
}

template <typename T, int kFields>
void split_as(const uint8_t* row, uint8_t* const* fields, int count) {
  const Full<T> tag;
  const T* from = reinterpret_cast<const T*>(row);
  T* to[4] = {};
  for (int i = 0; i < kFields; ++i) to[i] = reinterpret_cast<T*>(fields[i]);
  for (ptrdiff_t x = 0; x < count; x += lanes_of<T>(), from += kFields * lanes_of<T>()) {
    hn::Vec<Full<T>> a = hn::Zero(tag), b = a, c = a, d = a;
    if constexpr (kFields == 2) hn::LoadInterleaved2(tag, from, a, b);
    if constexpr (kFields == 3) hn::LoadInterleaved3(tag, from, a, b, c);
    if constexpr (kFields == 4) hn::LoadInterleaved4(tag, from, a, b, c, d);
    hn::StoreU(a, tag, to[0] + x);
    hn::StoreU(b, tag, to[1] + x);
    if (kFields > 2) hn::StoreU(c, tag, to[2] + x);
    if (kFields > 3) hn::StoreU(d, tag, to[3] + x);
  }
}

template <typename T, int kFields>
void join_as(const uint8_t* const* fields, uint8_t* row, int count) {
  const Full<T> tag;
  T* to = reinterpret_cast<T*>(row);
  const T* from[4];
  for (int i = 0; i < 4; ++i) from[i] = reinterpret_cast<const T*>(fields[i % kFields]);
  for (ptrdiff_t x = 0; x < count; x += lanes_of<T>(), to += kFields * lanes_of<T>()) {
    const auto a = hn::LoadU(tag, from[0] + x);
    const auto b = hn::LoadU(tag, from[1] + x);
    if constexpr (kFields == 2) hn::StoreInterleaved2(a, b, tag, to);
    if constexpr (kFields == 3) hn::StoreInterleaved3(a, b, hn::LoadU(tag, from[2] + x), tag, to);
    if constexpr (kFields == 4)
      hn::StoreInterleaved4(a, b, hn::LoadU(tag, from[2] + x), hn::LoadU(tag, from[3] + x), tag,
                            to);
  }
}

#if SUREBAND_HAS_HELIUM
// Pairs of bytes are what NV12, YUYV and 8-bit Bayer are made of.
template <>
void split_as<uint8_t, 2>(const uint8_t* row, uint8_t* const* fields, int count) {
  uint8_t* const even = fields[0];
  uint8_t* const odd = fields[1];
  for (int x = 0; x < count; x += helium::vector_bytes())
    helium::deinterleave(row + 2 * x, even + x, odd + x);
}

template <>
void join_as<uint8_t, 2>(const uint8_t* const* fields, uint8_t* row, int count) {
  const uint8_t* const even = fields[0];
  const uint8_t* const odd = fields[1];
  for (int x = 0; x < count; x += helium::vector_bytes())
    helium::interleave(even + x, odd + x, row + 2 * x);
}
#endif

void split_row(const Packets& packets, const uint8_t* row, uint8_t* const* fields) {
  static constexpr decltype(&split_as<uint8_t, 2>) kSplits[2][3] = {
      {split_as<uint8_t, 2>, split_as<uint8_t, 3>, split_as<uint8_t, 4>},
      {split_as<uint16_t, 2>, split_as<uint16_t, 3>, split_as<uint16_t, 4>}};
  kSplits[packets.sample_bytes - 1][packets.fields - 2](row, fields, packets.count);
}

void join_row(const Packets& packets, const uint8_t* const* fields, uint8_t* row) {
  static constexpr decltype(&join_as<uint8_t, 2>) kJoins[2][3] = {
      {join_as<uint8_t, 2>, join_as<uint8_t, 3>, join_as<uint8_t, 4>},
      {join_as<uint16_t, 2>, join_as<uint16_t, 3>, join_as<uint16_t, 4>}};
  kJoins[packets.sample_bytes - 1][packets.fields - 2](fields, row, packets.count);
}

HWY_INLINE hn::Vec<Words> load_words(const uint8_t* row, ptrdiff_t x) {
  return hn::LoadU(Words(), reinterpret_cast<const uint16_t*>(row) + x);
}
HWY_INLINE void store_words(hn::Vec<Words> words, uint8_t* row, ptrdiff_t x) {
  hn::StoreU(words, Words(), reinterpret_cast<uint16_t*>(row) + x);
}
HWY_INLINE hn::Vec<Words> splat_words(int value) {
  return hn::Set(Words(), static_cast<uint16_t>(value));
}

// From the end, so that no byte is overwritten before it is read.
void widen_row(uint8_t* row, int count) {
  const hn::Rebind<uint8_t, Words> bytes;
  const int lanes = lanes_of<uint16_t>();
  for (ptrdiff_t x = (count - 1) / lanes * lanes; x >= 0; x -= lanes)
    store_words(hn::ShiftLeft<8>(hn::PromoteTo(Words(), hn::LoadU(bytes, row + x))), row, x);
}

void narrow_row(const uint8_t* words, int count, uint8_t* row) {
  const hn::Rebind<uint8_t, Words> bytes;
  for (ptrdiff_t x = 0; x < count; x += lanes_of<uint16_t>()) {
    // A half goes to the even code: the history is narrowed again and again, and must not drift.
    const auto word = load_words(words, x);
    const auto half = hn::Add(hn::And(hn::ShiftRight<8>(word), splat_words(1)), splat_words(127));
    const auto codes = hn::ShiftRight<8>(hn::SaturatedAdd(word, half));
    hn::StoreU(hn::DemoteTo(bytes, hn::BitCast(hn::RebindToSigned<Words>(), codes)), bytes,
               row + x);
  }
}

void raise_row(Depth depth, uint8_t* row, int count) {
  const int spare = 16 - depth.bits;
  const auto shift = static_cast<uint8_t>(depth.high ? 0 : spare);
  const auto most = splat_words(0xFFFF >> shift);
  const auto mask = splat_words(0xFFFF << spare);
  for (ptrdiff_t x = 0; x < count; x += lanes_of<uint16_t>())
    store_words(hn::And(hn::ShiftLeftSame(hn::Min(load_words(row, x), most), shift), mask), row, x);
}

void lower_row(Depth depth, const uint8_t* row, int count, uint8_t* lowered) {
  const int spare = 16 - depth.bits;
  const auto shift = static_cast<uint8_t>(depth.high ? 0 : spare);
  const auto half = splat_words((1 << spare) / 2);
  const auto mask = splat_words(0xFFFF << spare);
  for (ptrdiff_t x = 0; x < count; x += lanes_of<uint16_t>()) {
    store_words(
        hn::ShiftRightSame(hn::And(hn::SaturatedAdd(load_words(row, x), half), mask), shift),
        lowered, x);
  }
}

void mix_rows(uint8_t* first, uint8_t* second, int count) {
  for (ptrdiff_t x = 0; x < count; x += lanes_of<uint16_t>()) {
    const auto a = load_words(first, x);
    const auto b = load_words(second, x);
    store_words(detail::HWY_NAMESPACE::average_round(a, b), first, x);
    store_words(detail::HWY_NAMESPACE::average_round(a, hn::Not(b)), second, x);
  }
}

template <typename T>
void restore_as(int limit, const uint8_t* given, int count, uint8_t* row) {
  const Full<T> tag;
  T* const to = reinterpret_cast<T*>(row);
  for (ptrdiff_t x = 0; x < count; x += lanes_of<T>()) {
    const auto sample = hn::LoadU(tag, reinterpret_cast<const T*>(given) + x);
    const auto under = hn::SaturatedSub(hn::Set(tag, static_cast<T>(limit)), sample);
    hn::StoreU(hn::IfThenElse(hn::Eq(under, hn::Zero(tag)), sample, hn::LoadU(tag, to + x)), tag,
               to + x);
  }
}

void restore_row(int sample_bytes, int limit, const uint8_t* given, int count, uint8_t* row) {
  (sample_bytes == 1 ? restore_as<uint8_t> : restore_as<uint16_t>)(limit, given, count, row);
}

void unmix_rows(uint8_t* first, uint8_t* second, int count) {
  const auto middle = splat_words(0x8000);
  for (ptrdiff_t x = 0; x < count; x += lanes_of<uint16_t>()) {
    const auto mean = load_words(first, x);
    const auto difference = load_words(second, x);
    const auto above = hn::SaturatedSub(difference, middle);
    const auto below = hn::SaturatedSub(middle, difference);
    store_words(hn::SaturatedSub(hn::SaturatedAdd(mean, above), below), first, x);
    store_words(hn::SaturatedSub(hn::SaturatedAdd(mean, below), above), second, x);
  }
}

}  // namespace
}  // namespace sureband::detail::live::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace sureband::detail::live {

HWY_EXPORT(split_row);
HWY_EXPORT(join_row);
HWY_EXPORT(widen_row);
HWY_EXPORT(narrow_row);
HWY_EXPORT(raise_row);
HWY_EXPORT(lower_row);
HWY_EXPORT(mix_rows);
HWY_EXPORT(unmix_rows);
HWY_EXPORT(restore_row);

void split(Target target, const Packets& packets, const uint8_t* row, uint8_t* const* fields) {
  SUREBAND_DISPATCH(target, split_row)(packets, row, fields);
}

void join(Target target, const Packets& packets, const uint8_t* const* fields, uint8_t* row) {
  SUREBAND_DISPATCH(target, join_row)(packets, fields, row);
}

void widen_in_place(Target target, uint8_t* row, int count) {
  SUREBAND_DISPATCH(target, widen_row)(row, count);
}

void narrow(Target target, const uint8_t* words, int count, uint8_t* bytes) {
  SUREBAND_DISPATCH(target, narrow_row)(words, count, bytes);
}

void raise_in_place(Target target, Depth depth, uint8_t* row, int count) {
  SUREBAND_DISPATCH(target, raise_row)(depth, row, count);
}

void lower(Target target, Depth depth, const uint8_t* row, int count, uint8_t* lowered) {
  SUREBAND_DISPATCH(target, lower_row)(depth, row, count, lowered);
}

void to_mean_and_difference(Target target, uint8_t* first, uint8_t* second, int count) {
  SUREBAND_DISPATCH(target, mix_rows)(first, second, count);
}

void restore_above(Target target, int sample_bytes, int limit, const uint8_t* given, int count,
                   uint8_t* row) {
  SUREBAND_DISPATCH(target, restore_row)(sample_bytes, limit, given, count, row);
}

void from_mean_and_difference(Target target, uint8_t* first, uint8_t* second, int count) {
  SUREBAND_DISPATCH(target, unmix_rows)(first, second, count);
}

}  // namespace sureband::detail::live
#endif
#endif  // SUREBAND_WITH_ALL_FORMATS
