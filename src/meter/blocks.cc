#include "src/meter/blocks.h"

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

void count_clipped(const float* samples, float max_code, float* shares) {
  for (int block = 0; block < kBlocksAcross; block += lanes()) {
    Vec clipped = zero();
    for (int i = 0; i < kSamples; ++i) {
      const Vec value = load(samples + i * kBlocksAcross + block);
      clipped = count_if(is_clipped(value, max_code), clipped);
    }
    store(hn::Mul(clipped, splat(1.0F / kSamples)), shares + block);
  }
}

HWY_INLINE Vec tied_share(const float* samples) {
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
  return hn::Mul(hn::Max(low_ties, high_ties), splat(1.0F / kSamples));
}

HWY_INLINE void measure_quads(const float* samples, Vectors<kBlockFigures>& figures) {
  const auto add = [&](BlockFigure mean, BlockFigure mean_square, Vec value) SUREBAND_LAMBDA {
    figures.set(mean, hn::Add(figures[mean], hn::Abs(value)));
    figures.set(mean_square, hn::MulAdd(value, value, figures[mean_square]));
  };
  for (int y = 1; y < kBlockSize; ++y) {
    for (int x = 1; x < kBlockSize; ++x) {
      const float* const at = samples + y * kRowFloats + x * kBlocksAcross;
      const Vec here = load(at);
      const Vec above = load(at - kRowFloats);
      const Vec across = hn::Sub(here, load(at - kBlocksAcross));
      add(kMeanTwist, kMeanSquareTwist,
          hn::Sub(across, hn::Sub(above, load(at - kRowFloats - kBlocksAcross))));
      add(kMeanStep, kMeanSquareAcross, across);
      add(kMeanStep, kMeanSquareDown, hn::Sub(here, above));
    }
  }
  constexpr float kQuads = (kBlockSize - 1) * (kBlockSize - 1);
  SUREBAND_UNROLL
  for (int figure = kMeanTwist; figure <= kMeanSquareDown; ++figure)
    figures.set(figure, hn::Mul(figures[figure], splat((figure == kMeanStep ? 0.5F : 1) / kQuads)));
}

// Over the samples that have a neighbour on every side.
HWY_INLINE void measure_inner(const float* samples, Vectors<kBlockFigures>& figures) {
  const Vec scale = hn::Div(splat(0.25F), hn::Max(figures[kMeanStep], splat(1e-30F)));
  Vec cubes = zero();
  Vec uniform = zero();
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
      // A quad alone would not do: chroma that was enlarged by repeating it is full of them.
      constexpr int kDiagonal = kRowFloats + kBlocksAcross;
      const Vec any = hn::Or(hn::Or(left, up), hn::Or(step(-kDiagonal), step(kDiagonal)));
      uniform = count_if(hn::Eq(any, zero()), uniform);
    }
  }
  const Vec share = splat(1.0F / ((kBlockSize - 2) * (kBlockSize - 2)));
  figures.set(kMeanCube, hn::Mul(cubes, share));
  figures.set(kUniformShare, hn::Mul(uniform, share));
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
    figures.set(kTiedShare, tied_share(block));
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

HWY_EXPORT(count_clipped);
HWY_EXPORT(measure_row);

void find_clipped(Target target, const float* samples, float max_code, float* shares) {
  SUREBAND_DISPATCH(target, count_clipped)(samples, max_code, shares);
}

void measure_blocks(Target target, float* samples) {
  SUREBAND_DISPATCH(target, measure_row)(samples);
}

}  // namespace sureband::detail
#endif
