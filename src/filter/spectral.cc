#include "src/filter/spectral.h"

#include <algorithm>
#include <new>

#include "src/base/features.h"
#include "src/filter/spectral_state.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "src/filter/spectral.cc"
#include <hwy/foreach_target.h>

#include "src/base/dct-inl.h"
#include "src/filter/phases-inl.h"

HWY_BEFORE_NAMESPACE();
namespace sureband::detail::HWY_NAMESPACE {
namespace {

template <int kSize>
class BlockRow {
 public:
  static constexpr int kStep = spectral_step(kSize);
  static constexpr int kOverlap = kSize / kStep;  // Blocks over a pixel, along one axis.
  static constexpr int kRun = spectral_run(kSize);

  BlockRow(const SpectralState& state, const Tile& tile, Arena scratch)
      : state_(state),
        tile_(tile),
        scratch_(kSize, scratch),
        cells_(divide_up(tile.columns, kStep)) {}

  // Finishes the kStep rows from `top`; they are written unless they lie above the frame.
  void run(int top) const {
    transform_columns(top);
    shrink_blocks();
    for (int cell = 0; cell < cells_; cell += lanes()) overlap_add(top, cell);
  }

 private:
  [[nodiscard]] HWY_INLINE float* column(int v, int phase) const {
    return scratch_.columns + (v * kStep + phase) * kRun;
  }
  [[nodiscard]] HWY_INLINE float* removed(int v, int k) const {
    return scratch_.removed + (v * kSize + k) * kRun;
  }

  HWY_NOINLINE void transform_columns(int top) const {
    const BlockRow self = *this;
    const float* rows[static_cast<size_t>(kSize)];
    for (int y = 0; y < kSize; ++y) rows[y] = tile_.input[top + y] + tile_.left - (kSize - kStep);
    float* const strip = scratch_.strip;
    for (int cell = 0; cell < self.cells_ + 2 * (kOverlap - 1); cell += lanes()) {
      for (int part = 0; part < kStep; ++part) {
        Vectors<kSize> values;
        SUREBAND_UNROLL
        for (int y = 0; y < kSize; ++y)
          values.set(y, load(rows[y] + cell * kStep + part * lanes()));
        forward_dct(values);
        SUREBAND_UNROLL
        for (int v = 0; v < kSize; ++v) store(values[v], strip + (v * kStep + part) * lanes());
      }
      SUREBAND_UNROLL
      for (int v = 0; v < kSize; ++v) {
        Vectors<kStep> phases;
        load_phases(strip + v * kStep * lanes(), phases);
        SUREBAND_UNROLL
        for (int phase = 0; phase < kStep; ++phase)
          store(phases[phase], self.column(v, phase) + cell);
      }
    }
  }

  // Only what is removed is transformed back: it is small, so rounding does not touch the picture.
  HWY_NOINLINE void shrink_blocks() const {
    const BlockRow self = *this;
    const Vec intercept = splat(state_.intercept);
    for (int block = 0; block < self.cells_ + kOverlap - 1; block += lanes()) {
      Vec divergence = zero();
      for (int v = 0; v < kSize; ++v) {
        const Frequency* const frequencies = self.state_.frequencies + v * kSize;
        Vectors<kSize> values;
        SUREBAND_UNROLL
        for (int k = 0; k < kSize; ++k)
          values.set(k, load(self.column(v, k % kStep) + block + k / kStep));
        forward_dct(values);
        Vec row_divergence = zero();
        SUREBAND_UNROLL
        for (int u = 0; u < kSize; ++u) {
          // The share removed falls linearly with the coefficient's square.
          const Vec fall = hn::Mul(hn::Mul(values[u], values[u]), splat(frequencies[u].fall));
          const Vec ramp = hn::Sub(intercept, fall);
          Vec share = clamp(ramp, zero(), splat(1));
          const Vec slope =
              hn::NegMulAdd(hn::IfThenElseZero(hn::Eq(share, ramp), fall), splat(2), share);
          row_divergence = hn::MulAdd(slope, splat(frequencies[u].variance), row_divergence);
          if (u == 0 && v == 0) share = zero();
          values.set(u, hn::Mul(values[u], share));
        }
        divergence = hn::Add(divergence, row_divergence);
        inverse_dct(values);
        SUREBAND_UNROLL
        for (int k = 0; k < kSize; ++k) store(values[k], self.removed(v, k) + block);
      }
      store(divergence, self.scratch_.divergence + block);
    }
  }

  // Adds a block row to the partial sums of the rows below `top`, and shifts those up by kStep.
  HWY_INLINE void overlap_add(int top, int cell) const {
    const BlockRow self = *this;
    const int x = cell * kStep;
    float* const carry = tile_.carry + x * spectral_carry(kSize) / kTileGranule;
    float* const finished = scratch_.strip;
    const float* const window = state_.window;
    for (int phase = 0; phase < kStep; ++phase) {
      Vectors<kSize> values;
      values.clear();
      SUREBAND_UNROLL
      for (int m = 0; m < kOverlap; ++m) {
        const int k = phase + m * kStep;
        const Vec weight = splat(window[k]);
        const float* const from = self.removed(0, k) + cell + kOverlap - 1 - m;
        SUREBAND_UNROLL
        for (int v = 0; v < kSize; ++v)
          values.set(v, hn::NegMulAdd(load(from + v * kSize * kRun), weight, values[v]));
      }
      inverse_dct(values);
      float* const partial = carry + phase * (kSize - kStep) * lanes();
      SUREBAND_UNROLL
      for (int y = 0; y < kSize; ++y) {
        const Vec sum = hn::MulAdd(values[y], splat(window[y]),
                                   y < kSize - kStep ? load(partial + y * lanes()) : zero());
        store(sum, y < kStep ? finished + (y * kStep + phase) * lanes()
                             : partial + (y - kStep) * lanes());
      }
    }
    const Vec derivative = spread_divergence(cell, carry + kStep * (kSize - kStep) * lanes());
    if (top < 0) return;
    for (int y = 0; y < kStep; ++y) {
      Vectors<kStep> phases;
      SUREBAND_UNROLL
      for (int phase = 0; phase < kStep; ++phase)
        phases.set(phase, load(finished + (y * kStep + phase) * lanes()));
      store_phases(phases, tile_.residual[top + y] + tile_.left + x);
      store_repeated<kStep>(derivative, tile_.derivative + (top + y) * state_.shape.columns + x);
    }
  }

  // A block's divergence is spread evenly over its pixels, which SURE's sums cannot tell apart.
  HWY_INLINE Vec spread_divergence(int cell, float* partial) const {
    Vec along_row = zero();
    SUREBAND_UNROLL
    for (int m = 0; m < kOverlap; ++m) {
      along_row = hn::MulAdd(load(scratch_.divergence + cell + kOverlap - 1 - m),
                             splat(state_.cell_window[m]), along_row);
    }
    const Vec total = hn::MulAdd(along_row, splat(state_.cell_window[0]), load(partial));
    SUREBAND_UNROLL
    for (int m = 1; m < kOverlap; ++m) {
      const Vec earlier = m + 1 < kOverlap ? load(partial + m * lanes()) : zero();
      store(hn::MulAdd(along_row, splat(state_.cell_window[m]), earlier),
            partial + (m - 1) * lanes());
    }
    return hn::Sub(splat(1), total);
  }

  const SpectralState& state_;
  const Tile& tile_;
  SpectralScratch scratch_;
  int cells_;  // Groups of kStep columns.
};

template <int kSize>
void run_blocks(const SpectralState& state, const Tile& tile) {
  constexpr int kStep = spectral_step(kSize);
  const BlockRow<kSize> blocks(state, tile, Arena(tile.scratch));
  // Whatever the carry held has been shifted out by the time that the first row is written.
  for (int top = tile.at_top ? kStep - kSize : 0; top < tile.rows; top += kStep) blocks.run(top);
}

void spectral_tile(const SpectralState& state, const Tile& tile) {
  if constexpr (kWithLargePresets) {
    if (state.size == 16) return run_blocks<16>(state, tile);
    if (state.size == 8) return run_blocks<8>(state, tile);
  }
  run_blocks<4>(state, tile);
}

}  // namespace
}  // namespace sureband::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace sureband::detail {

HWY_EXPORT(spectral_tile);

namespace {

struct Storage {
  Storage(int size, Arena& arena)
      : state(arena.take<SpectralState>(1)), frequencies(arena.take<Frequency>(size * size)) {}
  SpectralState* state;
  Frequency* frequencies;
};

Needs needs(const void* opaque, TileShape /*shape*/) {
  const int size = static_cast<const SpectralSettings*>(opaque)->size;
  Arena state;
  Arena scratch;
  const Storage storage(size, state);
  const SpectralScratch pieces(size, scratch);
  return {size - 1, size - 1, spectral_carry(size), state.used(), scratch.used()};
}

// A block is trusted most at its middle. The weights over any one pixel sum to 1.
void set_window(SpectralState& state) {
  const int step = spectral_step(state.size);
  const auto taper = [&](int k) {
    const float distance =
        static_cast<float>(2 * k + 1 - state.size) / static_cast<float>(state.size);
    return 1 - 0.85F * distance * distance;
  };
  for (int k = 0; k < state.size; ++k) {
    float total = 0;
    for (int other = k % step; other < state.size; other += step) total += taper(other);
    state.window[k] = taper(k) / total;
    state.cell_window[k / step] += state.window[k] / static_cast<float>(step);
  }
}

void configure(const void* opaque, TileShape shape, const NoiseProfile& noise, void* memory) {
  const auto& settings = *static_cast<const SpectralSettings*>(opaque);
  const int size = settings.size;
  Arena arena(memory);
  const Storage storage(size, arena);
  const float high = settings.keep_above * settings.keep_above;
  const float span = high - settings.remove_below * settings.remove_below;
  set_window(*new (storage.state) SpectralState{size, shape, high / span, storage.frequencies});
  // The spectrum was measured on blocks of another size, and must still add up to the whole.
  float total = 0;
  for (int i = 0; i < size * size; ++i) total += noise.relative_variance(i % size, i / size, size);
  const float scale = static_cast<float>(size * size) / total;
  for (int v = 0; v < size; ++v) {
    for (int u = 0; u < size; ++u) {
      const float variance = std::max(scale * noise.relative_variance(u, v, size), 1e-3F);
      storage.frequencies[v * size + u] = {1 / (span * variance * noise.sigma * noise.sigma),
                                           variance / static_cast<float>(size * size)};
    }
  }
  storage.frequencies[0].variance = 0;  // A block's mean is never shrunk.
}

Engine filter(Target target, const void* state, const Tile& tile) {
  SUREBAND_DISPATCH(target, spectral_tile)(*static_cast<const SpectralState*>(state), tile);
  return Engine::direct;
}

}  // namespace

const CandidateKind kSpectralFilter{needs, configure, filter};

}  // namespace sureband::detail
#endif
