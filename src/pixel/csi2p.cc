#include "src/pixel/csi2p.h"

#include "src/pixel/layouts.h"

#if SUREBAND_WITH_ALL_FORMATS

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "src/pixel/csi2p.cc"
#include <hwy/foreach_target.h>  // Must come before highway.h.
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace sureband::detail::HWY_NAMESPACE {
namespace {

// A pixel's high 8 bits have a byte of their own. The low bits of four pixels, the first lowest,
// form one little-endian number of 1, 2 or 3 shared bytes.

// Where in the packed bytes a pixel's own byte lies.
constexpr int own_byte(int bits, int pixel) {
  return bits == 12 ? pixel / 2 * 3 + pixel % 2 : pixel / 4 * (bits / 2) + pixel % 4;
}

// The same for a shared byte of the first or the second four pixels.
constexpr int shared_byte(int bits, int four, int byte) {
  return four * (bits / 2) + (bits == 12 ? 3 * byte + 2 : 4 + byte);
}

#if HWY_TARGET == HWY_SCALAR  // One lane cannot be shuffled.

template <int kBits>
void expand_four(const uint8_t* packed, uint16_t* words) {
  constexpr int kLowBits = kBits - 8;
  uint32_t shared = 0;
  for (int i = 0; i < kLowBits / 2; ++i) {
    shared |= uint32_t{packed[shared_byte(kBits, 0, i)]} << 8 * i;
  }
  for (int i = 0; i < 4; ++i, shared >>= kLowBits) {
    const uint32_t own = packed[own_byte(kBits, i)];
    words[i] = static_cast<uint16_t>(own << 8 | (shared << (8 - kLowBits) & 0xFF));
  }
}

template <int kBits>
void compress_four(const uint16_t* words, uint8_t* packed) {
  constexpr int kLowBits = kBits - 8;
  uint32_t shared = 0;
  for (int i = 0; i < 4; ++i) {
    packed[own_byte(kBits, i)] = static_cast<uint8_t>(words[i] >> 8);
    shared |= (words[i] & 0xFFU) >> (8 - kLowBits) << kLowBits * i;
  }
  for (int i = 0; i < kLowBits / 2; ++i) {
    packed[shared_byte(kBits, 0, i)] = static_cast<uint8_t>(shared >> 8 * i);
  }
}

void expand(int bits, const uint8_t* packed, int pixels, uint16_t* words) {
  for (int x = 0; x < pixels; x += 4, packed += bits / 2) {
    if (bits == 10) expand_four<10>(packed, words + x);
    if (bits == 12) expand_four<12>(packed, words + x);
    if (bits == 14) expand_four<14>(packed, words + x);
  }
}

void compress(int bits, const uint16_t* words, int pixels, uint8_t* packed) {
  for (int x = 0; x < pixels; x += 4, packed += bits / 2) {
    if (bits == 10) compress_four<10>(words + x, packed);
    if (bits == 12) compress_four<12>(words + x, packed);
    if (bits == 14) compress_four<14>(words + x, packed);
  }
}

#else

// These take `bits` bytes when packed, and one 128-bit vector as words.
constexpr int kPixels = 8;
constexpr uint8_t kNoByte = 0x80;  // Looks up a zero.

struct Shuffles {
  uint8_t own_to_words[2 * kPixels];     // Into each word's high byte.
  uint8_t shared_to_words[2 * kPixels];  // The one or two bytes that hold each pixel's low bits,
  uint16_t raise[kPixels];               // and factors that lift those bits to the top.
  uint8_t own_to_packed[2 * kPixels];
  uint8_t shared_to_packed[2 * kPixels];  // From the low bytes of each four words.
};

constexpr Shuffles make_shuffles(int bits) {
  const int low_bits = bits - 8;
  Shuffles shuffles{};
  for (int i = 0; i < 2 * kPixels; ++i) {
    shuffles.own_to_words[i] = shuffles.own_to_packed[i] = shuffles.shared_to_packed[i] = kNoByte;
  }
  for (int pixel = 0; pixel < kPixels; ++pixel) {
    const int word = 2 * pixel;
    shuffles.own_to_words[word + 1] = static_cast<uint8_t>(own_byte(bits, pixel));
    shuffles.own_to_packed[own_byte(bits, pixel)] = static_cast<uint8_t>(word + 1);
    const int first_bit = pixel % 4 * low_bits;
    for (int end = 0; end < 2; ++end) {
      const int byte = (first_bit + end * (low_bits - 1)) / 8;
      const int place = shared_byte(bits, pixel / 4, byte);
      shuffles.shared_to_words[word + end] = static_cast<uint8_t>(place);
      shuffles.shared_to_packed[place] = static_cast<uint8_t>(pixel / 4 * 8 + byte);
    }
    shuffles.raise[pixel] = static_cast<uint16_t>(1 << (16 - first_bit % 8 - low_bits));
  }
  return shuffles;
}

constexpr Shuffles kShuffles[] = {make_shuffles(10), make_shuffles(12), make_shuffles(14)};

namespace hn = hwy::HWY_NAMESPACE;
using Words = hn::CappedTag<uint16_t, kPixels>;
using Bytes = hn::Repartition<uint8_t, Words>;

HWY_INLINE hn::Vec<Words> pick(hn::Vec<Words> from, hn::Vec<Bytes> places) {
  return hn::BitCast(Words(), hn::TableLookupBytesOr0(hn::BitCast(Bytes(), from), places));
}

// Each half of a Wide holds `bits` bits. Moves those of the upper half next to the others.
template <typename Wide>
HWY_INLINE hn::Vec<Words> join_halves(hn::Vec<Words> words, int bits) {
  constexpr int kHalf = 4 * sizeof(Wide);
  const hn::Repartition<Wide, Words> d;
  const auto wide = hn::BitCast(d, words);
  const auto joined = hn::Or(wide, hn::ShiftRightSame(wide, kHalf - bits));
  return hn::BitCast(Words(), hn::And(joined, hn::Set(d, (Wide{1} << kHalf) - 1)));
}

void expand(int bits, const uint8_t* packed, int pixels, uint16_t* words) {
  const Shuffles& shuffles = kShuffles[bits / 2 - 5];
  const auto own = hn::LoadU(Bytes(), shuffles.own_to_words);
  const auto shared = hn::LoadU(Bytes(), shuffles.shared_to_words);
  const auto raise = hn::LoadU(Words(), shuffles.raise);
  for (int x = 0; x < pixels; x += kPixels, packed += bits) {
    const auto bytes = hn::BitCast(Words(), hn::LoadU(Bytes(), packed));
    const auto low_bits = hn::ShiftRight<8>(hn::Mul(pick(bytes, shared), raise));
    hn::StoreU(hn::Or(pick(bytes, own), low_bits), Words(), words + x);
  }
}

void compress(int bits, const uint16_t* words, int pixels, uint8_t* packed) {
  const Shuffles& shuffles = kShuffles[bits / 2 - 5];
  const auto own = hn::LoadU(Bytes(), shuffles.own_to_packed);
  const auto shared = hn::LoadU(Bytes(), shuffles.shared_to_packed);
  const int low_bits = bits - 8;
  for (int x = 0; x < pixels; x += kPixels, packed += bits) {
    const auto values = hn::LoadU(Words(), words + x);
    const auto ones =
        hn::ShiftRightSame(hn::ShiftLeft<8>(values), static_cast<uint16_t>(16 - low_bits));
    const auto fours = join_halves<uint64_t>(join_halves<uint32_t>(ones, low_bits), 2 * low_bits);
    const auto bytes = hn::Or(pick(values, own), pick(fours, shared));
    hn::StoreU(hn::BitCast(Bytes(), bytes), Bytes(), packed);
  }
}

#endif

}  // namespace
}  // namespace sureband::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace sureband::detail {

HWY_EXPORT(expand);
HWY_EXPORT(compress);

void expand_csi2p(Target target, int bits, const uint8_t* packed, int pixels, uint16_t* words) {
  SUREBAND_DISPATCH(target, expand)(bits, packed, pixels, words);
}

void compress_csi2p(Target target, int bits, const uint16_t* words, int pixels, uint8_t* packed) {
  SUREBAND_DISPATCH(target, compress)(bits, words, pixels, packed);
}

}  // namespace sureband::detail
#endif
#endif  // SUREBAND_WITH_ALL_FORMATS
