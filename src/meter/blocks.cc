#include "src/meter/blocks.h"

#include <limits>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "src/meter/blocks.cc"
#include <hwy/foreach_target.h>

#include "src/base/dct-inl.h"

HWY_BEFORE_NAMESPACE();
namespace sureband::detail::HWY_NAMESPACE {
namespace {

constexpr int kSamples = kBlockSize * kBlockSize;
constexpr int kRowFloats = kBlockSize * kBlocksAcross;

HWY_INLINE Vec count_if(hn::Mask<Tag> mask, Vec count) {
  return hn::Add(count, hn::IfThenElseZero(mask, splat(1)));
}

void count_ties(const float* samples, float max_code, Ties& ties) {
  for (int block = 0; block < kBlocksAcross; block += lanes()) {
    const auto sample = [&](int i)
                            SUREBAND_LAMBDA { return load(samples + i * kBlocksAcross + block); };
    Vec least = sample(0);
    Vec greatest = least;
    Vec clipped = zero();
    for (int i = 0; i < kSamples; ++i) {
      least = hn::Min(least, sample(i));
      greatest = hn::Max(greatest, sample(i));
      clipped = count_if(is_clipped(sample(i), max_code), clipped);
    }
    Vec at_least = zero();
    Vec at_greatest = zero();
    Vec second = greatest;
    for (int i = 0; i < kSamples; ++i) {
      const auto is_least = hn::Eq(sample(i), least);
      at_least = count_if(is_least, at_least);
      at_greatest = count_if(hn::Eq(sample(i), greatest), at_greatest);
      second = hn::Min(second, hn::IfThenElse(is_least, greatest, sample(i)));
    }
    // Clipped noise also repeats 0, but its next value is small, and occurs once.
    constexpr float kMostPhotons = 10;
    const auto has_steps =
        hn::And(hn::And(hn::Eq(least, zero()), hn::Not(hn::Eq(greatest, zero()))),
                no_larger(greatest, hn::Mul(second, splat(kMostPhotons))));
    Vec at_second = zero();
    for (int i = 0; i < kSamples && !hn::AllFalse(Tag(), has_steps); ++i)
      at_second = count_if(hn::Eq(sample(i), second), at_second);
    const Vec share = splat(max_code > 0 ? 1.0F / kSamples : 0);
    store(hn::Mul(clipped, share), ties.clipped + block);
    store(hn::Mul(hn::Sub(hn::Max(at_least, at_greatest), splat(1)), splat(1.0F / kSamples)),
          ties.tied + block);
    store(count_if(hn::And(has_steps, no_larger(splat(2), at_second)), zero()),
          ties.counts + block);
    store(hn::Sub(splat(kSamples), hn::Add(at_least, at_greatest)), ties.between + block);
  }
}

HWY_INLINE Vec least_range(const float* samples) {
  Vec least = splat(std::numeric_limits<float>::max());
  for (int x = 1; x < kBlockSize - 1; ++x) {
    // The ends of the range of three samples across: in the last row, and in the last two.
    Vec low_of_one = zero();
    Vec high_of_one = zero();
    Vec low_of_two = zero();
    Vec high_of_two = zero();
    for (int y = 0; y < kBlockSize; ++y) {
      const float* const at = samples + y * kRowFloats + x * kBlocksAcross;
      const Vec left = load(at - kBlocksAcross);
      const Vec right = load(at + kBlocksAcross);
      const Vec low = hn::Min(hn::Min(left, right), load(at));
      const Vec high = hn::Max(hn::Max(left, right), load(at));
      if (y >= 2)
        least = hn::Min(least, hn::Sub(hn::Max(high, high_of_two), hn::Min(low, low_of_two)));
      low_of_two = hn::Min(low, low_of_one);
      high_of_two = hn::Max(high, high_of_one);
      low_of_one = low;
      high_of_one = high;
    }
  }
  return least;
}

HWY_INLINE void measure_quads(const float* samples, Vectors<kBlockFigures>& figures) {
  const auto add_square = [&](BlockFigure mean_square, Vec value) SUREBAND_LAMBDA {
    figures.set(mean_square, hn::MulAdd(value, value, figures[mean_square]));
  };
  const auto add = [&](BlockFigure mean, BlockFigure mean_square, Vec value) SUREBAND_LAMBDA {
    figures.set(mean, hn::Add(figures[mean], hn::Abs(value)));
    add_square(mean_square, value);
  };
  for (int y = 1; y < kBlockSize; ++y) {
    for (int x = 1; x < kBlockSize; ++x) {
      const float* const at = samples + y * kRowFloats + x * kBlocksAcross;
      const Vec here = load(at);
      const Vec above = load(at - kRowFloats);
      const Vec left = load(at - kBlocksAcross);
      const Vec corner = load(at - kRowFloats - kBlocksAcross);
      const Vec across = hn::Sub(here, left);
      add(kMeanTwist, kMeanSquareTwist, hn::Sub(across, hn::Sub(above, corner)));
      add(kMeanStep, kMeanSquareAcross, across);
      add(kMeanStep, kMeanSquareDown, hn::Sub(here, above));
      add_square(kMeanSquareFalling, hn::Sub(here, corner));
      add_square(kMeanSquareRising, hn::Sub(above, left));
    }
  }
  constexpr float kQuads = (kBlockSize - 1) * (kBlockSize - 1);
  SUREBAND_UNROLL
  for (int figure = kMeanTwist; figure <= kMeanSquareRising; ++figure)
    figures.set(figure, hn::Mul(figures[figure], splat((figure == kMeanStep ? 0.5F : 1) / kQuads)));
}

// Over the samples that have a neighbour on every side.
HWY_INLINE void measure_inner(const float* samples, Vectors<kBlockFigures>& figures) {
  const Vec scale = hn::Div(splat(0.25F), hn::Max(figures[kMeanStep], splat(1e-30F)));
  Vec cubes = zero();
  for (int y = 1; y < kBlockSize - 1; ++y) {
    for (int x = 1; x < kBlockSize - 1; ++x) {
      const float* const at = samples + y * kRowFloats + x * kBlocksAcross;
      const auto step = [&](int offset)
                            SUREBAND_LAMBDA { return hn::Sub(load(at), load(at + offset)); };
      const Vec left = step(-kBlocksAcross);
      const Vec up = step(-kRowFloats);
      const Vec peak = hn::Mul(
          hn::Add(hn::Add(left, up), hn::Add(step(kBlocksAcross), step(kRowFloats))), scale);
      cubes = hn::MulAdd(hn::Mul(peak, peak), peak, cubes);
    }
  }
  const Vec share = splat(1.0F / ((kBlockSize - 2) * (kBlockSize - 2)));
  figures.set(kMeanCube, hn::Mul(cubes, share));
}

HWY_NOINLINE void transform_lines(float* block, int along, int between) {
  for (int line = 0; line < kBlockSize; ++line) {
    Vectors<kBlockSize> values;
    SUREBAND_UNROLL
    for (int i = 0; i < kBlockSize; ++i) values.set(i, load(block + line * between + i * along));
    forward_dct(values);
    SUREBAND_UNROLL
    for (int i = 0; i < kBlockSize; ++i) store(values[i], block + line * between + i * along);
  }
}

// The frequencies, shell after shell.
struct ShellOrder {
  constexpr ShellOrder() {
    int count = 0;
    for (int shell = 0; shell < kShells; ++shell) {
      for (int i = 1; i < kSamples; ++i) {
        if (shell_of(i % kBlockSize, i / kBlockSize) != shell) continue;
        power[count] =
            dct_power(i % kBlockSize, kBlockSize) * dct_power(i / kBlockSize, kBlockSize);
        frequency[count++] = static_cast<uint8_t>(i);
      }
    }
  }
  uint8_t frequency[kSamples] = {};
  float power[kSamples] = {};
};

void measure_row(float* samples) {
  static constexpr ShellOrder kOrder;
  for (float* block = samples; block < samples + kBlocksAcross; block += lanes()) {
    Vectors<kBlockFigures> figures;
    figures.clear();
    measure_quads(block, figures);
    measure_inner(block, figures);
    figures.set(kLeastRange, least_range(block));
    transform_lines(block, kBlocksAcross, kRowFloats);
    transform_lines(block, kRowFloats, kBlocksAcross);
    figures.set(kBlockMean, hn::Mul(load(block), splat(1.0F / kSamples)));
    for (int shell = 0, next = 0; shell < kShells; ++shell) {
      Vec sum = zero();
      for (int i = 0; i < static_cast<int>(kShellSizes[shell]); ++i, ++next) {
        const Vec coefficient = load(block + kOrder.frequency[next] * kBlocksAcross);
        sum = hn::MulAdd(hn::Mul(coefficient, splat(kOrder.power[next])), coefficient, sum);
      }
      figures.set(shell, hn::Mul(sum, splat(1 / kShellSizes[shell])));
    }
    for (int figure = 0; figure < kBlockFigures; ++figure)
      store(figures[figure], block + figure * kBlocksAcross);
  }
}

}  // namespace
}  // namespace sureband::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace sureband::detail {

HWY_EXPORT(count_ties);
HWY_EXPORT(measure_row);

void find_ties(Target target, const float* samples, float max_code, Ties& ties) {
  SUREBAND_DISPATCH(target, count_ties)(samples, max_code, ties);
}

void measure_blocks(Target target, float* samples) {
  SUREBAND_DISPATCH(target, measure_row)(samples);
}

}  // namespace sureband::detail
#endif
