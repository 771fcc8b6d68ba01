// Ways to read the kernels' tables. look_up() clears all but the low byte of each lane, and where a
// table is read by shuffling bytes, these spare that step.
#if defined(SUREBAND_SRC_LIVE_LOOK_UP_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef SUREBAND_SRC_LIVE_LOOK_UP_INL_H_
#undef SUREBAND_SRC_LIVE_LOOK_UP_INL_H_
#else
#define SUREBAND_SRC_LIVE_LOOK_UP_INL_H_
#endif

#include "src/live/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace sureband::detail::live::HWY_NAMESPACE {

// A value's place in a table of 16 entries that starts at `start`.
template <typename T>
HWY_INLINE Quads<T> table_index(Quads<T> value, Quads<T> start) {
#if SUREBAND_LIVE_PACKED
  if constexpr (sizeof(T) == 1) return {packed::clamp_to_four_bits(Sub(value, start).bits)};
#endif
  return Min(excess<T>(value, start), splat_quads<T>(15));
}

// Looks up each quad's entry, and copies it to the two samples under the quad's lane.
template <typename T>
HWY_INLINE Vector<T> look_up_spread(Table table, Quads<T> index) {
#if SUREBAND_LIVE_NEON || SUREBAND_LIVE_X86
  if constexpr (sizeof(T) == 1) return look_up_bytes(table, spread<T>(index));
#endif
  return spread<T>(look_up(table, index));
}

// Looks up a share for mix(), which on AArch64 reads only the low byte of each lane.
template <typename T>
HWY_INLINE Quads<T> look_up_share(Table table, Quads<T> index) {
#if SUREBAND_LIVE_NEON && HWY_ARCH_ARM_A64
  if constexpr (sizeof(T) == 1)
    return reinterpret<int16_t>(look_up_bytes(table, reinterpret<T>(index)));
#endif
  return look_up(table, index);
}

// The least of three tables' entries.
template <typename T>
HWY_INLINE Quads<T> look_up_least(Table first, Quads<T> i, Table second, Quads<T> j, Table third,
                                  Quads<T> k) {
#if SUREBAND_LIVE_NEON || SUREBAND_LIVE_X86
  const Table least = Min(Min(look_up_bytes(first, reinterpret<uint8_t>(i)),
                              look_up_bytes(second, reinterpret<uint8_t>(j))),
                          look_up_bytes(third, reinterpret<uint8_t>(k)));
  return And(reinterpret<Wide<T>>(least), splat_quads<T>(0xFF));
#else
  return Min(Min(look_up(first, i), look_up(second, j)), look_up(third, k));
#endif
}

// Looks up words, whose low and high bytes are in two tables.
HWY_INLINE Quads<uint8_t> look_up_words(Table low, Table high, Quads<uint8_t> index) {
#if SUREBAND_LIVE_NEON
  return Quads<uint8_t>(
      vsliq_n_s16(reinterpret<int16_t>(look_up_bytes(low, reinterpret<uint8_t>(index))).raw,
                  reinterpret<int16_t>(look_up_bytes(high, reinterpret<uint8_t>(index))).raw, 8));
#else
  return Or(look_up(low, index), ShiftLeft<8>(look_up(high, index)));
#endif
}

}  // namespace sureband::detail::live::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
