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

// Eight pixels take `bits` bytes when packed, and one 128-bit vector as words.
constexpr int kPixels = 8;

struct Shuffles {
  uint8_t to_words[2 * kPixels];   // For each pixel, its shared byte and then its own.
  uint8_t to_packed[2 * kPixels];  // The reverse.
  uint16_t raise[kPixels];         // Factors that lift a pixel's low bits to the top of a byte,
  uint16_t lower[kPixels];         // and that move them to their place in a word's high byte.
};

constexpr Shuffles make_shuffles(int bits) {
  const int low_bits = bits - 8;
  const int sharing = 8 / low_bits;
  Shuffles shuffles{};
  for (int pixel = 0; pixel < kPixels; ++pixel) {
    const int place = pixel % sharing;
    const int start = pixel / sharing * (sharing + 1);
    const int word = 2 * pixel;
    shuffles.to_words[word] = static_cast<uint8_t>(start + sharing);
    shuffles.to_words[word + 1] = static_cast<uint8_t>(start + place);
    if (place == 0) shuffles.to_packed[start + sharing] = static_cast<uint8_t>(word);
    shuffles.to_packed[start + place] = static_cast<uint8_t>(word + 1);
    shuffles.lower[pixel] = static_cast<uint16_t>(1 << (low_bits * (place + 1)));
    shuffles.raise[pixel] = static_cast<uint16_t>(256 / shuffles.lower[pixel]);
  }
  return shuffles;
}

constexpr Shuffles kShuffles[] = {make_shuffles(10), make_shuffles(12)};

constexpr const Shuffles& shuffles_for(int bits) { return kShuffles[bits == 10 ? 0 : 1]; }

#if HWY_TARGET == HWY_SCALAR  // One lane cannot be shuffled, so the same tables index memory.

void expand(int bits, const uint8_t* packed, int pixels, uint16_t* words) {
  const Shuffles& shuffles = shuffles_for(bits);
  for (int x = 0; x < pixels; x += kPixels, packed += bits) {
    const uint8_t* from = shuffles.to_words;
    for (int i = 0; i < kPixels; ++i, from += 2) {
      const int low = (packed[from[0]] * shuffles.raise[i]) & 0xFF;
      words[x + i] = static_cast<uint16_t>(packed[from[1]] << 8 | low);
    }
  }
}

void compress(int bits, const uint16_t* words, int pixels, uint8_t* packed) {
  const Shuffles& shuffles = shuffles_for(bits);
  for (int x = 0; x < pixels; x += kPixels, packed += bits) {
    for (int i = 0; i < bits; ++i) packed[i] = 0;
    const uint8_t* to = shuffles.to_words;
    for (int i = 0; i < kPixels; ++i, to += 2) {
      packed[to[0]] |= static_cast<uint8_t>(((words[x + i] & 0xFF) * shuffles.lower[i]) >> 8);
      packed[to[1]] = static_cast<uint8_t>(words[x + i] >> 8);
    }
  }
}

#else

namespace hn = hwy::HWY_NAMESPACE;
using Words = hn::CappedTag<uint16_t, kPixels>;
using Bytes = hn::Repartition<uint8_t, Words>;

HWY_INLINE hn::Vec<Words> high_and_low_bytes(hn::Vec<Words> high, hn::Vec<Words> low) {
  const auto low_byte = hn::Set(Words(), uint16_t{0xFF});
  return hn::Or(hn::AndNot(low_byte, high), hn::And(low_byte, low));
}

// ORs the upper half of each Wide into its lower half.
template <typename Wide>
HWY_INLINE hn::Vec<Words> fold(hn::Vec<Words> words) {
  const auto wide = hn::BitCast(hn::Repartition<Wide, Words>(), words);
  return hn::BitCast(Words(), hn::Or(wide, hn::ShiftRight<4 * sizeof(Wide)>(wide)));
}

void expand(int bits, const uint8_t* packed, int pixels, uint16_t* words) {
  const auto to_words = hn::LoadU(Bytes(), shuffles_for(bits).to_words);
  const auto raise = hn::LoadU(Words(), shuffles_for(bits).raise);
  for (int x = 0; x < pixels; x += kPixels, packed += bits) {
    const auto pairs =
        hn::BitCast(Words(), hn::TableLookupBytes(hn::LoadU(Bytes(), packed), to_words));
    hn::StoreU(high_and_low_bytes(pairs, hn::Mul(pairs, raise)), Words(), words + x);
  }
}

void compress(int bits, const uint16_t* words, int pixels, uint8_t* packed) {
  const auto to_packed = hn::LoadU(Bytes(), shuffles_for(bits).to_packed);
  const auto lower = hn::LoadU(Words(), shuffles_for(bits).lower);
  for (int x = 0; x < pixels; x += kPixels, packed += bits) {
    const auto values = hn::LoadU(Words(), words + x);
    const auto low_bits = high_and_low_bytes(hn::Zero(Words()), values);
    auto shared = fold<uint32_t>(hn::ShiftRight<8>(hn::Mul(low_bits, lower)));
    if (bits == 10) shared = fold<uint64_t>(shared);
    const auto pairs = hn::BitCast(Bytes(), high_and_low_bytes(values, shared));
    hn::StoreU(hn::TableLookupBytes(pairs, to_packed), Bytes(), packed);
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
