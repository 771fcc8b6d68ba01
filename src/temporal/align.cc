#include "src/temporal/align.h"

#include "src/base/features.h"
#include "src/base/integer.h"
#include "src/temporal/lanczos.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "src/temporal/align.cc"
#include <hwy/foreach_target.h>

#include "src/base/vector-inl.h"

HWY_BEFORE_NAMESPACE();
namespace sureband::detail::HWY_NAMESPACE {
namespace {

// Blocks of chroma are as narrow as this. Those of 4:1:1 are narrower still.
constexpr int kRun = 8;
using RunTag = hn::CappedTag<float, kRun>;
using RunVec = hn::Vec<RunTag>;

HWY_INLINE int run_lanes() { return static_cast<int>(hn::Lanes(RunTag())); }

struct Block {
  const BlockRow& row;
  int left;
  int columns;  // A multiple of kRun.
  int rows;
};

// A local copy of the Lanczos weights. No store can alias it, so the weights stay in registers.
template <int kTaps>
struct Weights {
  HWY_INLINE explicit Weights(int fraction) {
    static constexpr Lanczos<kTaps> kTable;
    SUREBAND_UNROLL
    for (int tap = 0; tap < kTaps; ++tap) at[tap] = kTable.weights[fraction][tap];
  }
  HWY_INLINE RunVec operator[](int tap) const { return hn::Set(RunTag(), at[tap]); }
  float at[static_cast<size_t>(kTaps)];
};

HWY_INLINE void subtract(const Block& block, RowsAt old) {
  const RunTag tag;
  for (int y = 0; y < block.rows; ++y) {
    const float* const fresh = block.row.fresh[y] + block.left;
    const float* const from = old[y];
    float* const to = block.row.difference[y] + block.left;
    for (int run = 0; run < block.columns; run += kRun) {
      SUREBAND_UNROLL
      for (int x = run; x < run + kRun; x += run_lanes())
        hn::StoreU(hn::Sub(hn::LoadU(tag, fresh + x), hn::LoadU(tag, from + x)), tag, to + x);
    }
  }
}

template <int kTaps, int kColumns>
HWY_INLINE void shift_across(const Block& block, RowsAt old, int fraction, AlignScratch& scratch) {
  const RunTag tag;
  const Weights<kTaps> weights(fraction);
  for (int y = 0; y < block.rows + kTaps - 1; ++y) {
    const float* const from = old[y];
    float* const to = scratch.shifted[y];
    SUREBAND_UNROLL_RUN
    for (int x = 0; x < kColumns; x += run_lanes()) {
      RunVec sum = hn::Mul(hn::LoadU(tag, from + x), weights[0]);
      SUREBAND_UNROLL
      for (int tap = 1; tap < kTaps; ++tap)
        sum = hn::MulAdd(hn::LoadU(tag, from + x + tap), weights[tap], sum);
      hn::Store(sum, tag, to + x);
    }
  }
}

// Two rows at a time, which share all but one of their loads.
template <int kTaps, int kColumns>
HWY_INLINE void shift_down_and_subtract(const Block& block, int fraction,
                                        const AlignScratch& scratch) {
  const RunTag tag;
  const Weights<kTaps> weights(fraction);
  for (ptrdiff_t y = 0; y < block.rows; y += 2) {
    const float* const upper_fresh = block.row.fresh[y] + block.left;
    const float* const lower_fresh = block.row.fresh[y + 1] + block.left;
    float* const upper_out = block.row.difference[y] + block.left;
    float* const lower_out = block.row.difference[y + 1] + block.left;
    SUREBAND_UNROLL_RUN
    for (int x = 0; x < kColumns; x += run_lanes()) {
      RunVec upper = hn::LoadU(tag, upper_fresh + x);
      RunVec lower = hn::LoadU(tag, lower_fresh + x);
      SUREBAND_UNROLL
      for (int tap = 0; tap <= kTaps; ++tap) {
        const RunVec old = hn::Load(tag, scratch.shifted[y + tap] + x);
        if (tap < kTaps) upper = hn::NegMulAdd(old, weights[tap], upper);
        if (tap > 0) lower = hn::NegMulAdd(old, weights[tap - 1], lower);
      }
      hn::StoreU(upper, tag, upper_out + x);
      hn::StoreU(lower, tag, lower_out + x);
    }
  }
}

template <int kTaps, int kColumns = kMotionBlock>
HWY_NOINLINE void interpolate(Block block, int x, int y, AlignScratch& scratch) {
  static_assert(kMotionFractions == 16 && kMotionBlock == 2 * kRun);
  if constexpr (kColumns > kRun) {
    if (block.columns == kRun) return interpolate<kTaps, kRun>(block, x, y, scratch);
  }
  constexpr int kBefore = Lanczos<kTaps>::kBefore;
  const RowsAt old =
      block.row.old_window(block.left + (x >> 4) - kBefore, (y >> 4) - kBefore,
                           kColumns + kTaps - 1, block.rows + kTaps - 1, scratch.edge);
  shift_across<kTaps, kColumns>(block, old, x & 15, scratch);
  shift_down_and_subtract<kTaps, kColumns>(block, y & 15, scratch);
}

void align(int taps, const BlockRow& row, int index, Motion motion, AlignScratch& scratch) {
  const int columns = kMotionBlock / row.scale_x;
  const int x = motion.x / row.scale_x;
  const int y = motion.y / row.scale_y;
  // Where two narrow blocks share kRun columns, the first one's vector moves both.
  if (index * columns % kRun != 0) return;
  const Block block{row, index * columns, std::max(columns, kRun), round_up(row.rows, 2)};
  if (x % kMotionFractions == 0 && y % kMotionFractions == 0) {
    return subtract(block, row.old_window(block.left + x / kMotionFractions, y / kMotionFractions,
                                          block.columns, block.rows, scratch.edge));
  }
  if constexpr (kWithLargePresets) {
    if (taps == 8) return interpolate<8>(block, x, y, scratch);
    if (taps == 6) return interpolate<6>(block, x, y, scratch);
  }
  interpolate<4>(block, x, y, scratch);
}

}  // namespace
}  // namespace sureband::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace sureband::detail {

HWY_EXPORT(align);

void subtract_aligned(Target target, int taps, const BlockRow& row, int block, Motion motion,
                      AlignScratch& scratch) {
  SUREBAND_DISPATCH(target, align)(taps, row, block, motion, scratch);
}

}  // namespace sureband::detail
#endif
