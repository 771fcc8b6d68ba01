#include "src/noise/blocks.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "src/noise/blocks.cc"
#include <hwy/foreach_target.h>

#include "src/base/dct-inl.h"

HWY_BEFORE_NAMESPACE();
namespace sureband::detail::HWY_NAMESPACE {
namespace {

constexpr int kSamples = kBlockSize * kBlockSize;
constexpr int kRowFloats = kBlockSize * kBlocksAcross;

template <typename Mask>
HWY_INLINE Vec count_if(Mask mask, Vec count) {
  return hn::Add(count, hn::IfThenElseZero(mask, splat(1)));
}

HWY_INLINE void add_scaled(Vec value, float scale, float* to) {
  store(hn::MulAdd(value, splat(scale), load(to)), to);
}

Vec count_ties(const float* samples) {
  Vec least = load(samples);
  Vec greatest = least;
  for (int i = 1; i < kSamples; ++i) {
    least = hn::Min(least, load(samples + i * kBlocksAcross));
    greatest = hn::Max(greatest, load(samples + i * kBlocksAcross));
  }
  Vec low_ties = splat(-1);
  Vec high_ties = splat(-1);
  for (int i = 0; i < kSamples; ++i) {
    low_ties = count_if(hn::Eq(load(samples + i * kBlocksAcross), least), low_ties);
    high_ties = count_if(hn::Eq(load(samples + i * kBlocksAcross), greatest), high_ties);
  }
  return hn::Max(low_ties, high_ties);
}

void count_flaws(const float* samples, float max_code, BlockFlaws& flaws) {
  for (int block = 0; block < kBlocksAcross; block += lanes()) {
    Vec clipped = zero();
    Vec uniform = zero();
    Vec planar = zero();
    for (int y = 0; y < kBlockSize; ++y) {
      for (int x = 0; x < kBlockSize; ++x) {
        const float* const at = samples + y * kRowFloats + x * kBlocksAcross + block;
        const Vec here = load(at);
        clipped = count_if(hn::Or(hn::Eq(here, zero()), no_larger(splat(max_code), here)), clipped);
        if (x == 0 || y == 0) continue;
        const Vec across = hn::Sub(here, load(at - kBlocksAcross));
        const Vec down = hn::Sub(here, load(at - kRowFloats));
        const Vec twist = hn::AbsDiff(
            across, hn::Sub(load(at - kRowFloats), load(at - kRowFloats - kBlocksAcross)));
        const Vec rounding = hn::Mul(here, splat(3e-7F));
        planar = count_if(no_larger(twist, rounding), planar);
        uniform = count_if(
            no_larger(hn::Max(twist, hn::Max(hn::Abs(across), hn::Abs(down))), rounding), uniform);
      }
    }
    constexpr float kCells = (kBlockSize - 1) * (kBlockSize - 1);
    store(hn::Mul(clipped, splat(max_code > 0 ? 1.0F / kSamples : 0)), flaws.clipped + block);
    store(hn::Mul(count_ties(samples + block), splat(1.0F / kSamples)), flaws.tied + block);
    store(hn::Mul(uniform, splat(1 / kCells)), flaws.uniform + block);
    store(hn::Mul(planar, splat(1 / kCells)), flaws.planar + block);
  }
}

struct BandTable {
  constexpr BandTable() {
    for (int i = 1; i < kSamples; ++i) {
      band[i] = band_of(i % kBlockSize, i / kBlockSize);
      ++size[band[i]];
    }
  }
  int band[kSamples] = {};
  float size[kBands] = {};
};

void transform_lines(float* block, int along, int between) {
  for (int line = 0; line < kBlockSize; ++line) {
    Vectors<kBlockSize> values;
    SUREBAND_UNROLL
    for (int i = 0; i < kBlockSize; ++i) values.set(i, load(block + line * between + i * along));
    forward_dct(values);
    SUREBAND_UNROLL
    for (int i = 0; i < kBlockSize; ++i) store(values[i], block + line * between + i * along);
  }
}

void sum_energies(float* samples, BlockEnergies& energies) {
  static constexpr BandTable kTable;
  // The high frequencies are those past the diagonal, where edges along either axis leave nothing.
  constexpr float kHighCount = 28;
  constexpr float kLowCount = 35;
  energies = {};
  for (int block = 0; block < kBlocksAcross; block += lanes()) {
    transform_lines(samples + block, kBlocksAcross, kRowFloats);
    transform_lines(samples + block, kRowFloats, kBlocksAcross);
    add_scaled(load(samples + block), 1.0F / kBlockSize, energies.mean + block);
    for (int i = 1; i < kSamples; ++i) {
      const Vec coefficient = load(samples + i * kBlocksAcross + block);
      const Vec square = hn::Mul(coefficient, coefficient);
      const bool high = i % kBlockSize + i / kBlockSize >= kBlockSize;
      add_scaled(square, high ? 1 / kHighCount : 1 / kLowCount,
                 (high ? energies.high : energies.low) + block);
      add_scaled(square, 1 / kTable.size[kTable.band[i]], energies.bands[kTable.band[i]] + block);
    }
  }
}

}  // namespace
}  // namespace sureband::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace sureband::detail {

HWY_EXPORT(count_flaws);
HWY_EXPORT(sum_energies);

void find_flaws(Target target, const float* samples, float max_code, BlockFlaws& flaws) {
  SUREBAND_DISPATCH(target, count_flaws)(samples, max_code, flaws);
}

void measure_energies(Target target, float* samples, BlockEnergies& energies) {
  SUREBAND_DISPATCH(target, sum_energies)(samples, energies);
}

}  // namespace sureband::detail
#endif
