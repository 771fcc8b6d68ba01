// The motion search's inner loop: the sum of absolute differences between two blocks.
#if defined(SUREBAND_SRC_LIVE_DIFFERENCE_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef SUREBAND_SRC_LIVE_DIFFERENCE_INL_H_
#undef SUREBAND_SRC_LIVE_DIFFERENCE_INL_H_
#else
#define SUREBAND_SRC_LIVE_DIFFERENCE_INL_H_
#endif

#include <cstdlib>

#include "src/live/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace sureband::detail::live::HWY_NAMESPACE {

// Words are compared with a history of bytes by their high byte. Compilers make vectors of the
// inner loop, since its length is fixed.
template <typename T, typename Past>
uint32_t block_difference(const BlockPair& blocks) {
  int sum = 0;
  for (int y = 0; y < blocks.rows; ++y) {
    for (int left = 0; left < blocks.columns; left += kRunColumns) {
      const uint8_t* const input = blocks.input[y] + (blocks.input_left + left) * kSampleBytes<T>;
      const uint8_t* const past = blocks.past[y] + (blocks.past_left + left) * kSampleBytes<Past>;
      for (int x = 0; x < kRunColumns; ++x) {
        T now = 0;
        Past before = 0;
        std::memcpy(&now, input + x * kSampleBytes<T>, sizeof now);
        std::memcpy(&before, past + x * kSampleBytes<Past>, sizeof before);
        sum += std::abs((now >> (kSampleBits<T> - kSampleBits<Past>)) - before);
      }
    }
  }
  return static_cast<uint32_t>(sum);
}

// A compiler would add up the lanes after every row, and these two do so once. Blocks of bytes are
// always one run wide.
#if HWY_ARCH_X86 && HWY_TARGET <= HWY_SSSE3
template <>
inline uint32_t block_difference<uint8_t, uint8_t>(const BlockPair& blocks) {
  namespace hn = hwy::HWY_NAMESPACE;
  const hn::CappedTag<uint8_t, kRunColumns> bytes;
  const hn::Repartition<uint64_t, decltype(bytes)> totals;
  auto sums = hn::Zero(totals);
  for (int y = 0; y < blocks.rows; ++y) {
    for (size_t x = 0; x < kRunColumns; x += hn::Lanes(bytes)) {
      const auto now = hn::LoadU(bytes, blocks.input[y] + blocks.input_left + x);
      const auto before = hn::LoadU(bytes, blocks.past[y] + blocks.past_left + x);
      sums = hn::Add(sums, hn::SumsOf8(hn::Sub(hn::Max(now, before), hn::Min(now, before))));
    }
  }
  return static_cast<uint32_t>(hn::GetLane(hn::SumOfLanes(totals, sums)));
}
#elif SUREBAND_LIVE_NEON
template <>
inline uint32_t block_difference<uint8_t, uint8_t>(const BlockPair& blocks) {
  uint16x8_t sums[2] = {};
  for (ptrdiff_t pair = 0; pair < blocks.rows; pair += 2) {
#pragma GCC unroll 4
    for (int i = 0; i < 4; ++i) {
      const uint8_t* const input = blocks.input[pair + i / 2] + blocks.input_left;
      const uint8_t* const past = blocks.past[pair + i / 2] + blocks.past_left;
      sums[i % 2] = vpadalq_u8(sums[i % 2],
                               vabdq_u8(vld1q_u8(input + i % 2 * 16), vld1q_u8(past + i % 2 * 16)));
    }
  }
  const uint64x2_t halves = vpaddlq_u32(vpaddlq_u16(vaddq_u16(sums[0], sums[1])));
  return static_cast<uint32_t>(vgetq_lane_u64(halves, 0) + vgetq_lane_u64(halves, 1));
}
#endif

}  // namespace sureband::detail::live::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
