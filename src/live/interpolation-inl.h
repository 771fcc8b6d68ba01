// Reads a block of the history from between its samples.
//
// Along each axis, a parabola goes through a sample and its two neighbours. A straight line would
// blur the history a little more with every frame.
#if defined(SUREBAND_SRC_LIVE_INTERPOLATION_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef SUREBAND_SRC_LIVE_INTERPOLATION_INL_H_
#undef SUREBAND_SRC_LIVE_INTERPOLATION_INL_H_
#else
#define SUREBAND_SRC_LIVE_INTERPOLATION_INL_H_
#endif

#include <algorithm>
#include <cstdlib>
#include <limits>

#include "src/live/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace sureband::detail::live::HWY_NAMESPACE {

// The weights of the parabola, in 32nds, at -2 to 2 quarters of a sample from its middle.
inline constexpr int kWeightBits = 5;
constexpr int weight_after(int quarters) { return quarters * (quarters + 4); }
constexpr int weight_before(int quarters) { return weight_after(-quarters); }
constexpr int middle_weight(int quarters_x, int quarters_y) {
  return (1 << kWeightBits) - 2 * (quarters_x * quarters_x + quarters_y * quarters_y);
}

// Compilers make vectors of the inner loop, since its length is fixed and it writes to the stack.
template <typename T>
void interpolate(const Interpolate& given, int bytes) {
  const Interpolate block = given;
  using Sum = Wide<T>;
  const auto left = static_cast<Sum>(weight_before(block.quarters_x));
  const auto right = static_cast<Sum>(weight_after(block.quarters_x));
  const auto above = static_cast<Sum>(weight_before(block.quarters_y));
  const auto below = static_cast<Sum>(weight_after(block.quarters_y));
  const auto middle = static_cast<Sum>(middle_weight(block.quarters_x, block.quarters_y));
  for (int y = 0; y < 2; ++y) {
    for (int first = 0; first < bytes; first += kRunColumns * kSampleBytes<T>) {
      T run[kRunColumns];
      for (int x = 0; x < kRunColumns; ++x) {
        const auto at = [&](int row, int column) {
          T sample = 0;
          const uint8_t* const from = block.past[row] + block.past_offset + first;
          std::memcpy(&sample, from + column * kSampleBytes<T>, sizeof sample);
          return sample;
        };
        const auto sum = static_cast<Sum>(middle * at(y + 1, x) + left * at(y + 1, x - 1) +
                                          right * at(y + 1, x + 1) + above * at(y, x) +
                                          below * at(y + 2, x) + (1 << (kWeightBits - 1)));
        run[x] = static_cast<T>(std::min<Sum>(
            std::max<Sum>(static_cast<Sum>(sum >> kWeightBits), 0), std::numeric_limits<T>::max()));
      }
      std::memcpy(block.moved[y] + block.moved_offset + first, run, sizeof run);
    }
  }
}

#if SUREBAND_LIVE_NEON
// NEON multiplies bytes as it widens them, but only unsigned ones. The neighbour on the far side
// has the negative weight, so the two are told apart here.
template <>
inline void interpolate<uint8_t>(const Interpolate& given, int bytes) {
  const Interpolate block = given;
  const auto weight = [](int value) { return vdupq_n_u8(static_cast<uint8_t>(value)); };
  const int across = std::abs(block.quarters_x);
  const int down = std::abs(block.quarters_y);
  const uint8x16_t middle = weight(middle_weight(across, down));
  const uint8x16_t near_x = weight(weight_after(across));
  const uint8x16_t far_x = weight(-weight_before(across));
  const uint8x16_t near_y = weight(weight_after(down));
  const uint8x16_t far_y = weight(-weight_before(down));
  const ptrdiff_t toward = block.quarters_x < 0 ? -1 : 1;
  const bool upward = block.quarters_y < 0;
  for (ptrdiff_t done = 0; done < bytes; done += 16) {
    const ptrdiff_t x = block.past_offset + done;
    const auto row = [&](const uint8_t* above, const uint8_t* own,
                         const uint8_t* below) SUREBAND_LAMBDA {
      const uint8x16_t centre = vld1q_u8(own + x);
      const uint8x16_t ahead = vld1q_u8(own + toward + x);
      const uint8x16_t behind = vld1q_u8(own - toward + x);
      const uint8x16_t nearer = vld1q_u8((upward ? above : below) + x);
      const uint8x16_t further = vld1q_u8((upward ? below : above) + x);
      const auto half = [&](const auto& of) SUREBAND_LAMBDA {
        uint16x8_t sum = vmull_u8(of(centre), of(middle));
        sum = vmlal_u8(vmlal_u8(sum, of(ahead), of(near_x)), of(nearer), of(near_y));
        sum = vmlsl_u8(vmlsl_u8(sum, of(behind), of(far_x)), of(further), of(far_y));
        return vqrshrun_n_s16(vreinterpretq_s16_u16(sum), kWeightBits);
      };
      return vcombine_u8(half([](uint8x16_t whole) { return vget_low_u8(whole); }),
                         half([](uint8x16_t whole) { return vget_high_u8(whole); }));
    };
    const uint8x16_t first = row(block.past[0], block.past[1], block.past[2]);
    const uint8x16_t second = row(block.past[1], block.past[2], block.past[3]);
    vst1q_u8(block.moved[0] + block.moved_offset + done, first);
    vst1q_u8(block.moved[1] + block.moved_offset + done, second);
  }
}
#elif SUREBAND_HAS_HELIUM
// GCC makes no vectors of the loop above, but Helium widens bytes as it loads them.
template <>
inline void interpolate<uint8_t>(const Interpolate& given, int bytes) {
  const Interpolate block = given;
  const auto left = splat<int16_t>(weight_before(block.quarters_x));
  const auto right = splat<int16_t>(weight_after(block.quarters_x));
  const auto above = splat<int16_t>(weight_before(block.quarters_y));
  const auto below = splat<int16_t>(weight_after(block.quarters_y));
  const auto middle = splat<int16_t>(middle_weight(block.quarters_x, block.quarters_y));
  for (int y = 0; y < 2; ++y) {
    for (int x = 0; x < bytes; x += vector_bytes() / 2) {
      const auto weigh = [&](int row, int column, Vector<int16_t> weight) SUREBAND_LAMBDA {
        return Mul(load_widened<int16_t>(block.past[row] + block.past_offset + x + column), weight);
      };
      auto sum = Add(weigh(y + 1, -1, left), weigh(y + 1, 1, right));
      sum = Add(Add(Add(sum, weigh(y, 0, above)), weigh(y + 2, 0, below)), weigh(y + 1, 0, middle));
      store_narrowed(round_to_byte<kWeightBits>(sum), block.moved[y] + block.moved_offset + x);
    }
  }
}
#elif SUREBAND_LIVE_X86
// One instruction weighs two interleaved rows of bytes.
template <>
inline void interpolate<uint8_t>(const Interpolate& block, int bytes) {
  const hn::CappedTag<uint8_t, kRunColumns> samples;
  const hn::Repartition<int16_t, decltype(samples)> sums;
  const auto weights = [&](int first, int second) SUREBAND_LAMBDA {
    return hn::Set(sums, static_cast<int16_t>((first & 0xFF) + 256 * second)).raw;
  };
  const auto across = weights(weight_before(block.quarters_x), weight_after(block.quarters_x));
  const auto down = weights(weight_before(block.quarters_y), weight_after(block.quarters_y));
  const auto middle = weights(middle_weight(block.quarters_x, block.quarters_y), 0);
  for (ptrdiff_t done = 0; done < bytes; done += static_cast<ptrdiff_t>(hn::Lanes(samples))) {
    const auto row = [&](int y) SUREBAND_LAMBDA {
      const auto at = [&](int rows, int columns) SUREBAND_LAMBDA {
        return hn::LoadU(samples, block.past[y + 1 + rows] + block.past_offset + done + columns);
      };
      const auto half = [&](const auto& interleave) SUREBAND_LAMBDA {
        const auto weigh = [&](auto first, auto second, auto both) SUREBAND_LAMBDA {
          return hn::Vec<decltype(sums)>{x86::weigh_pairs(interleave(first, second).raw, both)};
        };
        const auto sum =
            hn::Add(hn::Add(weigh(at(0, -1), at(0, 1), across), weigh(at(-1, 0), at(1, 0), down)),
                    weigh(at(0, 0), at(0, 0), middle));
        return hn::MulFixedPoint15(sum, hn::Set(sums, 1 << (15 - kWeightBits))).raw;
      };
      return hn::Vec<decltype(samples)>{x86::narrow_to_bytes(
          half([&](auto a, auto b) SUREBAND_LAMBDA { return hn::InterleaveLower(samples, a, b); }),
          half([&](auto a, auto b)
                   SUREBAND_LAMBDA { return hn::InterleaveUpper(samples, a, b); }))};
    };
    const auto first = row(0);
    const auto second = row(1);
    uint8_t* const second_row = block.moved[1] + block.moved_offset;
    hn::StoreU(first, samples, block.moved[0] + block.moved_offset + done);
    hn::StoreU(second, samples, second_row + done);
  }
}
#endif

}  // namespace sureband::detail::live::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
