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

// Sums the distances between runs of kRunColumns samples. Words are compared with a history of
// bytes by their high byte. Compilers make vectors of the loop, since its length is fixed.
template <typename T, typename Past>
class DistanceSum {
 public:
  HWY_INLINE void add(const uint8_t* input, const uint8_t* past) {
    for (int x = 0; x < kRunColumns; ++x) {
      T now = 0;
      Past before = 0;
      std::memcpy(&now, input + x * kSampleBytes<T>, sizeof now);
      std::memcpy(&before, past + x * kSampleBytes<Past>, sizeof before);
      sum_ += std::abs((now >> (kSampleBits<T> - kSampleBits<Past>)) - before);
    }
  }
  [[nodiscard]] HWY_INLINE uint32_t total() const { return static_cast<uint32_t>(sum_); }

 private:
  int sum_ = 0;
};

// A compiler would add up the lanes after every run. These specialisations do so once, in total().
#if SUREBAND_LIVE_X86
template <>
class DistanceSum<uint8_t, uint8_t> {
 public:
  HWY_INLINE DistanceSum() : sums_(hn::Zero(Totals())) {}

  HWY_INLINE void add(const uint8_t* input, const uint8_t* past) {
    SUREBAND_UNROLL
    for (size_t x = 0; x < kRunColumns; x += hn::Lanes(Bytes())) {
      const auto distances =
          x86::sum_distances(hn::LoadU(Bytes(), input + x).raw, hn::LoadU(Bytes(), past + x).raw);
      sums_ = hn::Add(sums_, hn::Vec<Totals>{distances});
    }
  }
  [[nodiscard]] HWY_INLINE uint32_t total() const {
    return static_cast<uint32_t>(hn::GetLane(hn::SumOfLanes(Totals(), sums_)));
  }

 private:
  using Bytes = hn::CappedTag<uint8_t, kRunColumns>;
  using Totals = hn::Repartition<uint64_t, Bytes>;

  hn::Vec<Totals> sums_;
};
#elif SUREBAND_LIVE_NEON
template <>
class DistanceSum<uint8_t, uint8_t> {
 public:
  HWY_INLINE DistanceSum() : left_(vdupq_n_u16(0)), right_(left_) {}

  HWY_INLINE void add(const uint8_t* input, const uint8_t* past) {
#if HWY_ARCH_ARM_A64
    const uint8x16x2_t now = vld1q_u8_x2(input);
    const uint8x16x2_t before = vld1q_u8_x2(past);
#else
    const uint8x16x2_t now{{vld1q_u8(input), vld1q_u8(input + 16)}};
    const uint8x16x2_t before{{vld1q_u8(past), vld1q_u8(past + 16)}};
#endif
    left_ = vpadalq_u8(left_, vabdq_u8(now.val[0], before.val[0]));
    right_ = vpadalq_u8(right_, vabdq_u8(now.val[1], before.val[1]));
  }
  [[nodiscard]] HWY_INLINE uint32_t total() const {
#if HWY_ARCH_ARM_A64
    return vaddlvq_u16(vaddq_u16(left_, right_));
#else
    const uint64x2_t halves = vpaddlq_u32(vpaddlq_u16(vaddq_u16(left_, right_)));
    return static_cast<uint32_t>(vgetq_lane_u64(halves, 0) + vgetq_lane_u64(halves, 1));
#endif
  }

 private:
  uint16x8_t left_;
  uint16x8_t right_;
};
#elif SUREBAND_HAS_HELIUM
template <>
class DistanceSum<uint8_t, uint8_t> {
 public:
  HWY_INLINE void add(const uint8_t* input, const uint8_t* past) {
    SUREBAND_UNROLL
    for (int x = 0; x < kRunColumns; x += vector_bytes())
      sum_ = add_distances(sum_, load<uint8_t>(input + x), load<uint8_t>(past + x));
  }
  [[nodiscard]] HWY_INLINE uint32_t total() const { return sum_; }

 private:
  uint32_t sum_ = 0;
};
#endif

// Calls visit(input, y, past_offset) for each run of a block. Blocks of bytes are one run wide.
template <typename T, typename Past, typename Visit>
HWY_INLINE void for_each_run(const BlockPair& blocks, const Visit& visit) {
  const ptrdiff_t columns = sizeof(T) == 1 ? kRunColumns : blocks.columns;
  for (ptrdiff_t left = 0; left < columns; left += kRunColumns) {
    const ptrdiff_t input_offset = (blocks.input_left + left) * kSampleBytes<T>;
    const ptrdiff_t past_offset = (blocks.past_left + left) * kSampleBytes<Past>;
    // On x86 and AArch64 a row takes so few instructions that a loop would add a third to them.
    if ((SUREBAND_LIVE_X86 || (SUREBAND_LIVE_NEON && HWY_ARCH_ARM_A64)) && sizeof(T) == 1 &&
        blocks.rows == kMostBandRows) {
      SUREBAND_UNROLL
      for (ptrdiff_t y = 0; y < kMostBandRows; ++y)
        visit(blocks.input[y] + input_offset, y, past_offset);
      continue;
    }
    for (ptrdiff_t y = 0; y < blocks.rows; y += 2) {
      visit(blocks.input[y] + input_offset, y, past_offset);
      visit(blocks.input[y + 1] + input_offset, y + 1, past_offset);
    }
  }
}

template <typename T, typename Past>
uint32_t block_difference(const BlockPair& blocks) {
  DistanceSum<T, Past> sum;
  for_each_run<T, Past>(blocks, [&](const uint8_t* input, ptrdiff_t y, ptrdiff_t x)
                                    SUREBAND_LAMBDA { sum.add(input, blocks.past[y] + x); });
  return sum.total();
}

template <typename T, typename Past>
Around differences_around(const BlockPair& blocks) {
  DistanceSum<T, Past> left;
  DistanceSum<T, Past> right;
  DistanceSum<T, Past> up;
  DistanceSum<T, Past> down;
  for_each_run<T, Past>(blocks,
                        [&](const uint8_t* input, ptrdiff_t y, ptrdiff_t x) SUREBAND_LAMBDA {
                          left.add(input, blocks.past[y] + x - kSampleBytes<Past>);
                          right.add(input, blocks.past[y] + x + kSampleBytes<Past>);
                          up.add(input, blocks.past[y - 1] + x);
                          down.add(input, blocks.past[y + 1] + x);
                        });
  return {left.total(), right.total(), up.total(), down.total()};
}

}  // namespace sureband::detail::live::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
