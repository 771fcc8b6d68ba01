#include "src/filter/spectral.h"

#include <algorithm>
#include <cmath>
#include <iterator>
#include <new>

#include "src/base/dct.h"
#include "src/base/features.h"
#include "src/filter/spectral_state.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "src/filter/spectral.cc"
#include <hwy/foreach_target.h>

#include "src/base/bins-inl.h"
#include "src/base/dct-inl.h"
#include "src/filter/phases-inl.h"

HWY_BEFORE_NAMESPACE();
namespace sureband::detail::HWY_NAMESPACE {
namespace {

template <int kSize>
class BlockRow {
 public:
  static constexpr int kHop = spectral_hop(kSize);
  static constexpr int kOverlap = kSize / kHop;  // Blocks over a pixel, along one axis.
  static constexpr int kRun = spectral_run(kSize);

  BlockRow(const SpectralState& state, const Tile& tile, Arena scratch)
      : state_(state),
        tile_(tile),
        scratch_(kSize, scratch),
        hops_(divide_up(tile.columns, kHop)) {}

  // Finishes the kHop rows from `top`; they are written unless they lie above the frame.
  void run(int top) const {
    transform_columns(top);
    // Blocks overlap so much that the derivative needs only those which start on a row of bins.
    if (tile_.derivative != nullptr && top % kBinSize == 0) {
      shrink_blocks<true>(top);
      spread_divergence(top);
    } else {
      shrink_blocks<false>(top);
    }
    overlap_add(top);
  }

 private:
  [[nodiscard]] HWY_INLINE float* column(int v, int phase) const {
    return scratch_.columns + (v * kHop + phase) * kRun;
  }
  [[nodiscard]] HWY_INLINE float* removed(int v, int k) const {
    return scratch_.removed + (v * kSize + k) * kRun;
  }

  static HWY_INLINE int carry_offset(int place) {
    return place * kHop * spectral_carry(kSize) / kTileAlignment;
  }

  // For 4x4 blocks, the even and odd columns both fit in registers, and skip the scratch strip.
  HWY_INLINE void transform_in_registers(const float* const* rows, ptrdiff_t place) const {
    Vectors<kSize> even;
    Vectors<kSize> odd;
    SUREBAND_UNROLL
    for (int y = 0; y < kSize; ++y) {
      Vectors<2> phases;
      load_phases(rows[y] + 2 * place, phases);
      even.set(y, phases[0]);
      odd.set(y, phases[1]);
    }
    forward_dct(even);
    forward_dct(odd);
    SUREBAND_UNROLL
    for (int v = 0; v < kSize; ++v) {
      store(even[v], column(v, 0) + place);
      store(odd[v], column(v, 1) + place);
    }
  }

  HWY_NOINLINE void transform_columns(int top) const {
    const BlockRow self = *this;
    const float* rows[static_cast<size_t>(kSize)];
    for (int y = 0; y < kSize; ++y) rows[y] = tile_.input[top + y] + tile_.left - (kSize - kHop);
    float* const strip = scratch_.strip;
    for (int place = 0; place < self.hops_ + 2 * (kOverlap - 1); place += lanes()) {
      if constexpr (kSize == 4) {
        self.transform_in_registers(rows, place);
        continue;
      }
      for (int part = 0; part < kHop; ++part) {
        Vectors<kSize> values;
        SUREBAND_UNROLL
        for (int y = 0; y < kSize; ++y)
          values.set(y, load(rows[y] + place * kHop + part * lanes()));
        forward_dct(values);
        SUREBAND_UNROLL
        for (int v = 0; v < kSize; ++v) store(values[v], strip + (v * kHop + part) * lanes());
      }
      SUREBAND_UNROLL
      for (int v = 0; v < kSize; ++v) {
        Vectors<kHop> phases;
        load_phases(strip + v * kHop * lanes(), phases);
        SUREBAND_UNROLL
        for (int phase = 0; phase < kHop; ++phase)
          store(phases[phase], self.column(v, phase) + place);
      }
    }
  }

  // Only what is removed is transformed back: it is small, so rounding does not touch the picture.
  template <bool kDivergence>
  HWY_NOINLINE void shrink_blocks(int top) const {
    const BlockRow self = *this;
    // The table for 4x4 blocks stays in registers, if it is a copy that no store can alias.
    Frequency copied[kSize == 4 ? 16 : 1];
    std::copy_n(state_.frequencies, std::size(copied), copied);
    const Frequency* const table = kSize == 4 ? copied : state_.frequencies;
    // A block takes the local noise level of the bin nearest to its middle.
    constexpr int kBlocksInBin = kBinSize / kHop;
    const float* const levels = tile_.level[(top + kSize / 2 - 1) >> 2] + tile_.left / kBinSize -
                                (kSize > kBinSize ? 1 : 0);
    for (int block = 0; block < self.hops_ + kOverlap - 1; block += lanes()) {
      // Shares are scaled by the local variance, which spares every coefficient a multiplication.
      const Vec level = load_repeated<kBlocksInBin>(levels, block);
      const Vec whole = hn::Mul(level, level);
      const Vec intercept = hn::Mul(whole, splat(self.state_.intercept));
      Vec divergence = zero();
      const auto shrink_row = [&](int v) SUREBAND_LAMBDA {
        const Frequency* const frequencies = table + v * kSize;
        Vectors<kSize> values;
        SUREBAND_UNROLL
        for (int k = 0; k < kSize; ++k)
          values.set(k, load(self.column(v, k % kHop) + block + k / kHop));
        forward_dct(values);
        // A large block's rows are summed apart, which shortens the chain of additions.
        Vec row_divergence = kSize == 4 ? divergence : zero();
        SUREBAND_UNROLL
        for (int u = 0; u < kSize; ++u) {
          // The share removed falls linearly with the coefficient's square.
          const Vec square = hn::Mul(values[u], values[u]);
          const Vec fallen = hn::Mul(square, splat(frequencies[u].fall));
          const Vec ramp = kDivergence
                               ? hn::Sub(intercept, fallen)
                               : hn::NegMulAdd(square, splat(frequencies[u].fall), intercept);
          const Vec share = clamp(ramp, zero(), whole);
          if (kDivergence && !(kSize == 4 && u == 0 && v == 0)) {
            const Vec slope =
                hn::NegMulAdd(hn::IfThenElseZero(hn::Eq(share, ramp), fallen), splat(2), share);
            row_divergence = hn::MulAdd(slope, splat(frequencies[u].variance), row_divergence);
          }
          values.set(u, u == 0 && v == 0 ? zero() : hn::Mul(values[u], share));
        }
        if constexpr (kDivergence)
          divergence = kSize == 4 ? row_divergence : hn::Add(divergence, row_divergence);
        if (kSize > kBinSize && self.state_.fades) {
          const float* const fading = self.state_.fading;
          SUREBAND_UNROLL
          for (int u = 0; u < kSize; ++u)
            values.set(u, hn::Mul(values[u], splat(fading[u] * fading[v])));
        }
        inverse_dct(values);
        SUREBAND_UNROLL
        for (int k = 0; k < kSize; ++k) store(values[k], self.removed(v, k) + block);
      };
      if constexpr (kSize == 4) {
        SUREBAND_UNROLL
        for (int v = 0; v < kSize; ++v) shrink_row(v);
      } else {
        for (int v = 0; v < kSize; ++v) shrink_row(v);
      }
      const Vec inverse = hn::Div(splat(1), whole);
      store(inverse, self.scratch_.inverse_variance + block);
      if constexpr (kDivergence)
        store(hn::Mul(divergence, inverse), self.scratch_.divergence + block);
    }
  }

  // Adds a block row to the partial sums of the rows below `top`, and shifts those up by kHop.
  HWY_NOINLINE void overlap_add(int top) const {
    const BlockRow self = *this;
    float window[static_cast<size_t>(kSize)];
    std::copy_n(state_.window, kSize, window);
    float* rows[static_cast<size_t>(kHop)] = {};
    for (int y = 0; y < kHop && top >= 0; ++y) rows[y] = tile_.residual[top + y] + tile_.left;
    float* const carry = tile_.carry;
    for (int place = 0; place < self.hops_; place += lanes()) {
      self.overlap_add_at(place, window, carry + carry_offset(place), rows);
    }
  }

  HWY_INLINE void overlap_add_at(int place, const float* window, float* carry,
                                 float* const* rows) const {
    Vectors<kHop * kHop> finished;
    const auto add_phase = [&](int phase) SUREBAND_LAMBDA {
      Vectors<kSize> values;
      SUREBAND_UNROLL
      for (int m = 0; m < kOverlap; ++m) {
        const int k = phase + m * kHop;
        const Vec weight =
            hn::Mul(load(scratch_.inverse_variance + place + kOverlap - 1 - m), splat(-window[k]));
        const float* const from = removed(0, k) + place + kOverlap - 1 - m;
        SUREBAND_UNROLL
        for (int v = 0; v < kSize; ++v) {
          const Vec part = load(from + v * kSize * kRun);
          values.set(v, m == 0 ? hn::Mul(part, weight) : hn::MulAdd(part, weight, values[v]));
        }
      }
      inverse_dct(values);
      float* const partial = carry + phase * (kSize - kHop) * lanes();
      SUREBAND_UNROLL
      for (int y = 0; y < kSize; ++y) {
        const Vec sum = y < kSize - kHop
                            ? hn::MulAdd(values[y], splat(window[y]), load(partial + y * lanes()))
                            : hn::Mul(values[y], splat(window[y]));
        if (y < kHop) {
          finished.set(y * kHop + phase, sum);
        } else {
          store(sum, partial + (y - kHop) * lanes());
        }
      }
    };
    if constexpr (kSize == 4) {
      add_phase(0);
      add_phase(1);
    } else {
      for (int phase = 0; phase < kHop; ++phase) add_phase(phase);
    }
    if (rows[0] == nullptr) return;
    SUREBAND_UNROLL
    for (int y = 0; y < kHop; ++y) {
      Vectors<kHop> phases;
      SUREBAND_UNROLL
      for (int phase = 0; phase < kHop; ++phase) phases.set(phase, finished[y * kHop + phase]);
      store_phases(phases, rows[y] + place * kHop);
    }
  }

  // SURE needs only sums of derivatives, so a block's total is spread over its pixels by the
  // window.
  HWY_INLINE void spread_divergence(int top) const {
    constexpr int kBins = kSize / kBinSize;
    for (int place = 0; place < hops_; place += lanes()) {
      Vec along_row = zero();
      SUREBAND_UNROLL
      for (int m = 0; m < kOverlap; ++m) {
        along_row = hn::MulAdd(load(scratch_.divergence + place + kOverlap - 1 - m),
                               splat(state_.hop_window[m]), along_row);
      }
      float* const partial = tile_.carry + carry_offset(place) + kHop * (kSize - kHop) * lanes();
      const auto with_earlier = [&](int bin) SUREBAND_LAMBDA {
        return hn::MulAdd(along_row, splat(state_.bin_window[bin]),
                          bin + 1 < kBins ? load(partial + bin * lanes()) : zero());
      };
      const Vec derivative = hn::Sub(splat(1), with_earlier(0));
      SUREBAND_UNROLL
      for (int bin = 1; bin < kBins; ++bin) store(with_earlier(bin), partial + (bin - 1) * lanes());
      if (top < 0) continue;
      store_repeated<kHop>(derivative,
                           tile_.derivative + top / kBinSize * state_.shape.columns + place * kHop);
    }
  }

  const SpectralState& state_;
  const Tile& tile_;
  SpectralScratch scratch_;
  int hops_;  // Groups of kHop columns.
};

template <int kSize>
void run_blocks(const SpectralState& state, const Tile& tile) {
  constexpr int kHop = spectral_hop(kSize);
  SUREBAND_ASSERT(tile.columns <= spectral_tile_columns(kSize));
  const BlockRow<kSize> blocks(state, tile, tile.scratch);
  // At the top, any stale partial sums in tile.carry are shifted out before a row is written.
  for (int top = tile.at_top ? kHop - kSize : 0; top < tile.rows; top += kHop) blocks.run(top);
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

using Storage = StateAndTable<SpectralState, Frequency>;

Needs needs(const void* opaque, TileShape shape) {
  const int size = static_cast<const SpectralSettings*>(opaque)->size;
  Arena scratch;
  const SpectralScratch pieces(size, scratch);
  Needs needs{size - 1, size - 1, spectral_carry(size), Storage::bytes(size * size),
              scratch.used()};
  needs.level_reach = size / 2;
  needs.level_below = size > kBinSize ? kBinSize : 0;
  needs.takes_tile = (size == 4 || (kWithLargePresets && (size == 8 || size == 16))) &&
                     shape.columns <= spectral_tile_columns(size) &&
                     shape.rows % spectral_hop(size) == 0;
  return needs;
}

// The window gives most weight to a block's middle, where its estimate is best. The weights over
// any one pixel sum to 1.
void set_window(SpectralState& state) {
  const int hop = spectral_hop(state.size);
  const auto taper = [&](int k) {
    const float distance =
        static_cast<float>(2 * k + 1 - state.size) / static_cast<float>(state.size);
    return 1 - 0.85F * distance * distance;
  };
  for (int k = 0; k < state.size; ++k) {
    float total = 0;
    for (int other = k % hop; other < state.size; other += hop) total += taper(other);
    const float weight = taper(k) / total;
    state.window[k] = weight / static_cast<float>(state.size);
    state.hop_window[k / hop] += weight / static_cast<float>(hop);
    state.bin_window[k / kBinSize] += weight / static_cast<float>(hop);
  }
}

void configure(const void* opaque, TileShape shape, const NoiseProfile& noise, Arena arena) {
  const auto& settings = *static_cast<const SpectralSettings*>(opaque);
  const int size = settings.size;
  const Storage storage(size * size, arena);
  const float high = settings.keep_above * settings.keep_above;
  const float ramp_width = high - settings.remove_below * settings.remove_below;
  SpectralState& state =
      *new (storage.state) SpectralState{size, shape, high / ramp_width, storage.table};
  set_window(state);
  state.fades = settings.passband > 0;
  for (int u = 0; state.fades && u < size; ++u) {
    const float frequency = static_cast<float>(u) / static_cast<float>(size) / settings.passband;
    state.fading[u] = std::exp(-frequency * frequency);
  }
  // The noise's spectrum was measured on blocks of another size, so rescale it to the same total.
  float total = 0;
  for (int i = 0; i < size * size; ++i) total += noise.relative_variance(i % size, i / size, size);
  const float scale = static_cast<float>(size * size) / total;
  for (int v = 0; v < size; ++v) {
    for (int u = 0; u < size; ++u) {
      const float variance = std::max(scale * noise.relative_variance(u, v, size), 1e-3F);
      storage.table[v * size + u] = {dct_power(u, size) * dct_power(v, size) /
                                         (ramp_width * variance * noise.sigma * noise.sigma),
                                     variance / static_cast<float>(size * size)};
    }
  }
  storage.table[0].variance = 0;  // A block's mean is never shrunk.
}

Engine filter(Target target, const void* state, const Tile& tile) {
  SUREBAND_DISPATCH(target, spectral_tile)(*static_cast<const SpectralState*>(state), tile);
  return Engine::direct;
}

}  // namespace

const CandidateKind kSpectralFilter{needs, configure, filter};

}  // namespace sureband::detail
#endif
