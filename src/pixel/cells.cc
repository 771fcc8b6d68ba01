#include "src/pixel/cells.h"

#include <cstring>
#include <type_traits>

#include "src/pixel/layouts.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "src/pixel/cells.cc"
#include <hwy/foreach_target.h>  // Must come before highway.h.
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace sureband::detail::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;
using Floats = hn::CappedTag<float, kMaxLanes>;
using Codes = hn::RebindToSigned<Floats>;
template <typename T>
using Stored = hn::Rebind<T, Floats>;

HWY_INLINE int lanes() { return static_cast<int>(hn::Lanes(Floats())); }

template <typename T>
HWY_INLINE hn::Vec<Codes> widen(hn::Vec<Stored<T>> stored) {
  if constexpr (sizeof(T) == 4) {
    return stored;
  } else {
    return hn::PromoteTo(Codes(), stored);
  }
}

template <typename T>
HWY_INLINE hn::Vec<Stored<T>> narrow(hn::Vec<Codes> codes) {
  if constexpr (sizeof(T) == 4) {
    return codes;
  } else {
    return hn::DemoteTo(Stored<T>(), codes);
  }
}

// Ties go to even and NaN to 0. Targets disagree on Max of a NaN and on their conversions, but not
// on the low bits that adding 2^23 leaves. Eq is the one comparison that GCC vectorises on ARMv7.
HWY_INLINE hn::Vec<Codes> nearest_code(hn::Vec<Floats> values, hn::Vec<Floats> max_code) {
  const Floats d;
  const auto two_to_23 = hn::Set(d, 8388608.0F);
  const auto numbers = hn::IfThenElseZero(hn::Eq(values, values), values);
  const auto clamped = hn::Min(hn::Max(numbers, hn::Zero(d)), max_code);
  return hn::BitCast(Codes(), hn::Xor(hn::Add(clamped, two_to_23), two_to_23));
}

// A cell that fits a lane is taken apart by shifts, which cost less than shuffles.
template <typename Word, int kFields>
struct WordCells {
  static constexpr int kFieldBits = 8 * static_cast<int>(sizeof(Word)) / kFields;
  static constexpr bool kIsByte = sizeof(Word) == 1;

  static void unpack(const Cell& cell, const uint8_t* cells, int count, float* const* rows) {
    const auto* words = reinterpret_cast<const Word*>(cells);
    const auto mask = hn::Set(Codes(), static_cast<int32_t>(cell.mask));
    for (int field = 0; field < kFields; ++field) {
      float* row = rows[field];
      const int shift = cell.shift + field * kFieldBits;
      for (int x = 0; x < count; x += lanes()) {
        auto codes = widen<Word>(hn::LoadU(Stored<Word>(), words + x));
        if constexpr (!kIsByte) codes = hn::And(hn::ShiftRightSame(codes, shift), mask);
        hn::Store(hn::ConvertTo(Floats(), codes), Floats(), row + x);
      }
    }
  }

  static void pack(const Cell& cell, const float* const* rows, int count, uint8_t* cells) {
    auto* words = reinterpret_cast<Word*>(cells);
    // Copies, or each store to `words` would force these to be loaded again.
    const float* fields[static_cast<size_t>(kFields)];
    for (int field = 0; field < kFields; ++field) fields[field] = rows[field];
    const int shift = cell.shift;
    const bool shared = !kIsByte && cell.foreign_bits != 0;
    const auto foreign_bits = hn::Set(Codes(), static_cast<int32_t>(cell.foreign_bits));
    const auto max_code = hn::Set(Floats(), cell.max_code);
    for (int x = 0; x < count; x += lanes()) {
      auto packed = hn::Zero(Codes());
      if (shared) packed = hn::And(widen<Word>(hn::LoadU(Stored<Word>(), words + x)), foreign_bits);
      for (int field = 0; field < kFields; ++field) {
        const auto codes = nearest_code(hn::LoadU(Floats(), fields[field] + x), max_code);
        packed =
            kIsByte ? codes : hn::Or(packed, hn::ShiftLeftSame(codes, shift + field * kFieldBits));
      }
      hn::StoreU(narrow<Word>(packed), Stored<Word>(), words + x);
    }
  }
};

// RGB pixels that do not fit a lane.
template <typename Sample, int kFields>
struct InterleavedCells {
  using Samples = hn::Vec<Stored<Sample>>;

  static HWY_INLINE void put(Samples samples, float* row) {
    if constexpr (std::is_same_v<Sample, float>) {
      hn::Store(samples, Floats(), row);
    } else {
      hn::Store(hn::ConvertTo(Floats(), widen<Sample>(samples)), Floats(), row);
    }
  }

  static HWY_INLINE Samples get(const float* row, [[maybe_unused]] float max_code) {
    if constexpr (std::is_same_v<Sample, float>) {
      return hn::LoadU(Floats(), row);
    } else {
      return narrow<Sample>(nearest_code(hn::LoadU(Floats(), row), hn::Set(Floats(), max_code)));
    }
  }

  static void unpack(const Cell& /*cell*/, const uint8_t* cells, int count, float* const* rows) {
    const Stored<Sample> d;
    const auto* pixels = reinterpret_cast<const Sample*>(cells);
    for (int x = 0; x < count; x += lanes(), pixels += hn::Lanes(d) * kFields) {
      Samples first = hn::Zero(d);
      Samples second = first;
      Samples third = first;
      if constexpr (kFields == 3) {
        hn::LoadInterleaved3(d, pixels, first, second, third);
      } else {
        Samples fourth = first;
        hn::LoadInterleaved4(d, pixels, first, second, third, fourth);
        put(fourth, rows[3] + x);
      }
      put(first, rows[0] + x);
      put(second, rows[1] + x);
      put(third, rows[2] + x);
    }
  }

  static void pack(const Cell& cell, const float* const* rows, int count, uint8_t* cells) {
    const Stored<Sample> d;
    const float max_code = cell.max_code;
    auto* pixels = reinterpret_cast<Sample*>(cells);
    for (int x = 0; x < count; x += lanes(), pixels += hn::Lanes(d) * kFields) {
      const Samples first = get(rows[0] + x, max_code);
      const Samples second = get(rows[1] + x, max_code);
      const Samples third = get(rows[2] + x, max_code);
      if constexpr (kFields == 3) {
        hn::StoreInterleaved3(first, second, third, d, pixels);
      } else {
        hn::StoreInterleaved4(first, second, third, get(rows[3] + x, max_code), d, pixels);
      }
    }
  }
};

struct FloatCells {
  static void unpack(const Cell& /*cell*/, const uint8_t* cells, int count, float* const* rows) {
    std::memcpy(rows[0], cells, static_cast<size_t>(count) * sizeof(float));
  }
  static void pack(const Cell& /*cell*/, const float* const* rows, int count, uint8_t* cells) {
    std::memcpy(cells, rows[0], static_cast<size_t>(count) * sizeof(float));
  }
};

// Calls action(kernels) with the one of the structs above that fits the cell.
template <typename Action>
HWY_INLINE void with_kernels([[maybe_unused]] const Cell& cell, const Action& action) {
  if constexpr (kAllFormats) {
    const bool one = cell.fields == 1;
    switch (cell.bytes) {
      case 2:
        return one ? action(WordCells<uint16_t, 1>()) : action(WordCells<uint16_t, 2>());
      case 3:
        return action(InterleavedCells<uint8_t, 3>());
      case 4:
        if (one) return action(FloatCells());
        return cell.fields == 2 ? action(WordCells<int32_t, 2>()) : action(WordCells<int32_t, 4>());
      case 6:
        return action(InterleavedCells<uint16_t, 3>());
      case 8:
        return action(InterleavedCells<uint16_t, 4>());
      case 12:
        return action(InterleavedCells<float, 3>());
      case 16:
        return action(InterleavedCells<float, 4>());
      default:
        break;
    }
  }
  action(WordCells<uint8_t, 1>());
}

void unpack_any_cells(const Cell& cell, const uint8_t* cells, int count, float* const* rows) {
  with_kernels(cell, [&](auto kernels) { decltype(kernels)::unpack(cell, cells, count, rows); });
}

void pack_any_cells(const Cell& cell, const float* const* rows, int count, uint8_t* cells) {
  with_kernels(cell, [&](auto kernels) { decltype(kernels)::pack(cell, rows, count, cells); });
}

}  // namespace
}  // namespace sureband::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace sureband::detail {

HWY_EXPORT(unpack_any_cells);
HWY_EXPORT(pack_any_cells);

void unpack_cells(Target target, const Cell& cell, const uint8_t* cells, int count,
                  float* const* rows) {
  SUREBAND_DISPATCH(target, unpack_any_cells)(cell, cells, count, rows);
}

void pack_cells(Target target, const Cell& cell, const float* const* rows, int count,
                uint8_t* cells) {
  SUREBAND_DISPATCH(target, pack_any_cells)(cell, rows, count, cells);
}

}  // namespace sureband::detail
#endif
