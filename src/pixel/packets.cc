#include "src/pixel/packets.h"

#include <cstring>
#include <type_traits>

#include "src/pixel/layouts.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "src/pixel/packets.cc"
#include <hwy/foreach_target.h>  // Must come before highway.h.
#include <hwy/highway.h>

#include "src/base/vector-inl.h"

HWY_BEFORE_NAMESPACE();
namespace sureband::detail::HWY_NAMESPACE {
namespace {

using Floats = Tag;
using Codes = hn::RebindToSigned<Floats>;
template <typename T>
using Stored = hn::Rebind<T, Floats>;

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
#if HWY_ARCH_ARM_A64 && HWY_TARGET < HWY_EMU128
  const auto numbers = values;  // On AArch64, Max ignores a NaN.
#else
  const auto numbers = hn::IfThenElseZero(hn::Eq(values, values), values);
#endif
  const auto clamped = hn::Min(hn::Max(numbers, hn::Zero(d)), max_code);
  return hn::BitCast(Codes(), hn::Xor(hn::Add(clamped, two_to_23), two_to_23));
}

// A packet that fits a lane is taken apart by shifts, which cost less than shuffles.
template <typename Word, int kFields>
struct WordPackets {
  static constexpr int kFieldBits = 8 * static_cast<int>(sizeof(Word)) / kFields;
  static constexpr bool kIsByte = sizeof(Word) == 1;

  static void unpack(const Packet& packet, const uint8_t* packets, int count, float* const* rows) {
    const auto* words = reinterpret_cast<const Word*>(packets);
    const auto mask = hn::Set(Codes(), static_cast<int32_t>(packet.mask));
    for (int field = 0; field < kFields; ++field) {
      float* row = rows[field];
      const int shift = packet.shift + field * kFieldBits;
      for_each_vector(count, [&](ptrdiff_t x) SUREBAND_LAMBDA {
        auto codes = widen<Word>(hn::LoadU(Stored<Word>(), words + x));
        if constexpr (!kIsByte) codes = hn::And(hn::ShiftRightSame(codes, shift), mask);
        hn::Store(hn::ConvertTo(Floats(), codes), Floats(), row + x);
      });
    }
  }

  static void pack(const Packet& packet, const float* const* rows, int count, uint8_t* packets) {
    auto* words = reinterpret_cast<Word*>(packets);
    // Copies, or each store to `words` would force these to be loaded again.
    const float* fields[static_cast<size_t>(kFields)];
    for (int field = 0; field < kFields; ++field) fields[field] = rows[field];
    const int shift = packet.shift;
    const bool shared = !kIsByte && packet.foreign_bits != 0;
    const auto foreign_bits = hn::Set(Codes(), static_cast<int32_t>(packet.foreign_bits));
    const auto max_code = hn::Set(Floats(), packet.max_code);
    for_each_vector(count, [&](ptrdiff_t x) SUREBAND_LAMBDA {
      auto packed = hn::Zero(Codes());
      if (shared) packed = hn::And(widen<Word>(hn::LoadU(Stored<Word>(), words + x)), foreign_bits);
      for (int field = 0; field < kFields; ++field) {
        const auto codes = nearest_code(hn::LoadU(Floats(), fields[field] + x), max_code);
        packed =
            kIsByte ? codes : hn::Or(packed, hn::ShiftLeftSame(codes, shift + field * kFieldBits));
      }
      hn::StoreU(narrow<Word>(packed), Stored<Word>(), words + x);
    });
  }
};

// RGB pixels that do not fit a lane.
template <typename Sample, int kFields>
struct InterleavedPackets {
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

  static void unpack(const Packet& /*packet*/, const uint8_t* packets, int count,
                     float* const* rows) {
    const Stored<Sample> d;
    const auto* pixels = reinterpret_cast<const Sample*>(packets);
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

  static void pack(const Packet& packet, const float* const* rows, int count, uint8_t* packets) {
    const Stored<Sample> d;
    const float max_code = packet.max_code;
    auto* pixels = reinterpret_cast<Sample*>(packets);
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

struct FloatPackets {
  static void unpack(const Packet& /*packet*/, const uint8_t* packets, int count,
                     float* const* rows) {
    std::memcpy(rows[0], packets, static_cast<size_t>(count) * sizeof(float));
  }
  static void pack(const Packet& /*packet*/, const float* const* rows, int count,
                   uint8_t* packets) {
    std::memcpy(packets, rows[0], static_cast<size_t>(count) * sizeof(float));
  }
};

// Calls action(kernels) with the one of the structs above that fits the packet.
template <typename Action>
HWY_INLINE void with_kernels([[maybe_unused]] const Packet& packet, const Action& action) {
  if constexpr (kAllFormats) {
    const bool one = packet.fields == 1;
    switch (packet.bytes) {
      case 2:
        return one ? action(WordPackets<uint16_t, 1>()) : action(WordPackets<uint16_t, 2>());
      case 3:
        return action(InterleavedPackets<uint8_t, 3>());
      case 4:
        if (one) return action(FloatPackets());
        return packet.fields == 2 ? action(WordPackets<int32_t, 2>())
                                  : action(WordPackets<int32_t, 4>());
      case 6:
        return action(InterleavedPackets<uint16_t, 3>());
      case 8:
        return action(InterleavedPackets<uint16_t, 4>());
      case 12:
        return action(InterleavedPackets<float, 3>());
      case 16:
        return action(InterleavedPackets<float, 4>());
      default:
        break;
    }
  }
  action(WordPackets<uint8_t, 1>());
}

void unpack_any_packets(const Packet& packet, const uint8_t* packets, int count,
                        float* const* rows) {
  with_kernels(packet,
               [&](auto kernels) { decltype(kernels)::unpack(packet, packets, count, rows); });
}

void pack_any_packets(const Packet& packet, const float* const* rows, int count, uint8_t* packets) {
  with_kernels(packet,
               [&](auto kernels) { decltype(kernels)::pack(packet, rows, count, packets); });
}

}  // namespace
}  // namespace sureband::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace sureband::detail {

HWY_EXPORT(unpack_any_packets);
HWY_EXPORT(pack_any_packets);

void unpack_packets(Target target, const Packet& packet, const uint8_t* packets, int count,
                    float* const* rows) {
  SUREBAND_DISPATCH(target, unpack_any_packets)(packet, packets, count, rows);
}

void pack_packets(Target target, const Packet& packet, const float* const* rows, int count,
                  uint8_t* packets) {
  SUREBAND_DISPATCH(target, pack_any_packets)(packet, rows, count, packets);
}

}  // namespace sureband::detail
#endif
