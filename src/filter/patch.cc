#include "src/filter/patch.h"

#include <algorithm>
#include <cmath>
#include <new>

#include "src/filter/patch_state.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "src/filter/patch.cc"
#include <hwy/foreach_target.h>

#include "src/filter/exponential-inl.h"

HWY_BEFORE_NAMESPACE();
namespace sureband::detail::HWY_NAMESPACE {
namespace {

enum Sum { kWeight, kValue, kSlope, kSlopeValue, kShared };

// A pair's map covers the tile and the tile moved back by the offset; this is its first column.
HWY_INLINE int map_left(const PatchPair& pair) { return std::min(0, -pair.dx); }

// Brings one more row of squared differences into the running column sums, and the oldest out.
HWY_INLINE void slide_distances(const float* here, const float* there, int count,
                                float* HWY_RESTRICT oldest, float* HWY_RESTRICT column_sums) {
  // The cap zeroes a weight as surely as a hot pixel would, and leaves no rounding error behind.
  const Vec cap = splat(2048);
  for (int x = 0; x < count; x += lanes()) {
    const Vec step = hn::Sub(load(there + x), load(here + x));
    const Vec square = hn::Min(hn::Mul(step, step), cap);
    store(hn::Add(load(column_sums + x), hn::Sub(square, load(oldest + x))), column_sums + x);
    store(square, oldest + x);
  }
}

// Row r of the map is tile row r - dy.
template <int kPatchRadius>
HWY_NOINLINE void make_weight_map(const PatchState& state, const PatchScratch& scratch,
                                  const Tile& tile, const PatchPair& pair, float* map) {
  constexpr int kSide = 2 * kPatchRadius + 1;
  constexpr int kMargin = kPatchRadius + 1;
  const int stride = scratch.stride;
  const int count = tile.columns + std::abs(pair.dx);
  float* const column_sums = scratch.column_sums;
  float* const column_weights = scratch.column_weights;
  std::fill_n(scratch.squares, kSide * stride, 0.0F);
  std::fill_n(column_sums, stride, 0.0F);
  const Vec exponent = splat(pair.exponent);
  const Vec fall = splat(state.fall);
  for (int row = 0; row < tile.rows + pair.dy + 2 * kMargin; ++row) {
    const float* const here =
        scratch.window.guide(row - pair.dy - kMargin) + map_left(pair) - kMargin;
    slide_distances(here, here + pair.dy * stride + pair.dx, count + 2 * kMargin,
                    scratch.squares + row % kSide * stride, column_sums);
    if (row < kSide - 1) continue;
    float* const older = scratch.raw_weights + row % 2 * stride;
    const float* const newer = scratch.raw_weights + (row + 1) % 2 * stride;
    for (int x = 0; x < count + 2; x += lanes()) {
      Vec distance = load(column_sums + x);
      SUREBAND_UNROLL
      for (int k = 1; k < kSide; k += 2) {
        distance =
            hn::Add(distance, hn::Add(load(column_sums + x + k), load(column_sums + x + k + 1)));
      }
      const Vec weight = rough_exp(hn::NegMulAdd(distance, fall, exponent));
      store(hn::Add(weight, hn::Add(load(older + x), load(newer + x))), column_weights + x);
      store(weight, older + x);
    }
    if (row < 2 * kMargin) continue;
    float* const smoothed = map + (row - 2 * kMargin) * stride;
    for (int x = 0; x < count; x += lanes()) {
      store(hn::Add(load(column_weights + x),
                    hn::Add(load(column_weights + x + 1), load(column_weights + x + 2))),
            smoothed + x);
    }
  }
}

// An exponential weight's derivative is the weight times its distance's, so the smoothed weights
// serve the derivative too. The centre pixel is in the distance once against the neighbour and,
// where the patches overlap, once against the pixel opposite.
HWY_NOINLINE void add_batch(const PatchScratch& scratch, const Tile& tile, const PatchPair* pairs,
                            int count) {
  const int stride = scratch.stride;
  ptrdiff_t offsets[kPatchBatch];
  const float* maps[kPatchBatch];
  for (int i = 0; i < count; ++i) {
    offsets[i] = pairs[i].dy * stride + pairs[i].dx;
    maps[i] = scratch.maps + i * scratch.map_floats + pairs[i].dy * stride - map_left(pairs[i]);
  }
  const int columns = tile.columns;
  float* stored = scratch.sums;
  for (int y = 0; y < tile.rows; ++y) {
    const float* const row = scratch.window.guide(y);
    for (int x = 0; x < columns; x += lanes(), stored += PatchScratch::kSums * lanes()) {
      Vectors<PatchScratch::kSums> sums;
      SUREBAND_UNROLL
      for (int s = 0; s < PatchScratch::kSums; ++s) sums.set(s, load(stored + s * lanes()));
      const Vec centre = load(row + x);
      for (int i = 0; i < count; ++i) {
        const float* const weights = maps[i] + y * stride + x;
        const Vec ahead = hn::Sub(load(row + x + offsets[i]), centre);
        const Vec behind = hn::Sub(load(row + x - offsets[i]), centre);
        const Vec weight_ahead = load(weights);
        const Vec weight_behind = load(weights - offsets[i]);
        const Vec overlap = splat(pairs[i].overlap);
        const Vec slope_ahead = hn::Mul(weight_ahead, hn::MulAdd(behind, overlap, ahead));
        const Vec slope_behind = hn::Mul(weight_behind, hn::MulAdd(ahead, overlap, behind));
        const Vec weight = hn::Add(weight_ahead, weight_behind);
        sums.set(kWeight, hn::Add(sums[kWeight], weight));
        sums.set(kShared, hn::MulAdd(weight, splat(pairs[i].correlation), sums[kShared]));
        sums.set(kValue,
                 hn::MulAdd(weight_ahead, ahead, hn::MulAdd(weight_behind, behind, sums[kValue])));
        sums.set(kSlope, hn::Add(sums[kSlope], hn::Add(slope_ahead, slope_behind)));
        sums.set(kSlopeValue, hn::MulAdd(slope_ahead, ahead,
                                         hn::MulAdd(slope_behind, behind, sums[kSlopeValue])));
      }
      SUREBAND_UNROLL
      for (int s = 0; s < PatchScratch::kSums; ++s) store(sums[s], stored + s * lanes());
    }
  }
}

void finish(const PatchState& state, const PatchScratch& scratch, const Tile& tile) {
  constexpr float kSmoothingGain = 9;
  const Vec centre = splat(kSmoothingGain * state.settings.centre_weight);
  const float* sums = scratch.sums;
  for (int y = 0; y < tile.rows; ++y) {
    for (int x = 0; x < tile.columns; x += lanes(), sums += PatchScratch::kSums * lanes()) {
      const Vec inverse = hn::Div(splat(1), hn::Add(load(sums + kWeight * lanes()), centre));
      const Vec residual = hn::Mul(load(sums + kValue * lanes()), inverse);
      const Vec pull = hn::NegMulAdd(residual, load(sums + kSlope * lanes()),
                                     load(sums + kSlopeValue * lanes()));
      const Vec shared = hn::Add(load(sums + kShared * lanes()), centre);
      store(hn::Mul(residual, splat(state.sigma)), tile.residual[y] + tile.left + x);
      store(hn::Mul(hn::MulAdd(pull, splat(state.slope_gain), shared), inverse),
            tile.derivative + y * state.shape.columns + x);
    }
  }
}

void patch_tile(const PatchState& state, const PatchScratch& scratch, const Tile& tile) {
  std::fill_n(scratch.sums, round_up(tile.columns, lanes()) * tile.rows * PatchScratch::kSums,
              0.0F);
  const auto make_map = state.settings.patch_radius == 2 ? make_weight_map<2> : make_weight_map<3>;
  for (int first = 0; first < state.count; first += kPatchBatch) {
    const int count = std::min(kPatchBatch, state.count - first);
    for (int i = 0; i < count; ++i) {
      make_map(state, scratch, tile, state.pairs[first + i], scratch.maps + i * scratch.map_floats);
    }
    add_batch(scratch, tile, state.pairs + first, count);
  }
  finish(state, scratch, tile);
}

}  // namespace
}  // namespace sureband::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace sureband::detail {

HWY_EXPORT(patch_tile);

namespace {

struct Storage {
  Storage(const PatchSettings& settings, Arena& arena)
      : state(arena.take<PatchState>(1)),
        pairs(arena.take<PatchPair>(2 * settings.radius * (settings.radius + 1))) {}
  PatchState* state;
  PatchPair* pairs;
};

Needs needs(const void* opaque, TileShape shape) {
  const auto& settings = *static_cast<const PatchSettings*>(opaque);
  Arena state;
  Arena scratch;
  const Storage storage(settings, state);
  const PatchScratch pieces(settings, shape, scratch);
  return {patch_reach(settings), patch_reach(settings), 0, state.used(), scratch.used()};
}

// The share of the three smoothed patches along one axis that reach `offset`.
float overlap_along(int offset, int patch_radius) {
  return static_cast<float>(std::clamp(patch_radius + 2 - std::abs(offset), 0, 3)) / 3;
}

void configure(const void* opaque, TileShape shape, const NoiseProfile& noise, void* memory) {
  const auto& settings = *static_cast<const PatchSettings*>(opaque);
  Arena arena(memory);
  const Storage storage(settings, arena);
  // Correlated pixels move together, so a patch holds fewer independent ones: `clump` squared
  // times fewer. Its distance then scatters more, and follows the centre pixel further.
  float clump = 0;
  for (int k = -settings.patch_radius; k <= settings.patch_radius; ++k) {
    clump += noise.correlation_at(k) * noise.correlation_at(k);
  }
  const float softness = settings.softness * clump;
  const auto side = static_cast<float>(2 * settings.patch_radius + 1);
  const float fall = 1 / (softness * side * side);
  int count = 0;
  for (int dy = 0; dy <= settings.radius; ++dy) {
    for (int dx = dy == 0 ? 1 : -settings.radius; dx <= settings.radius; ++dx) {
      const int square = dx * dx + dy * dy;
      if (square > settings.radius * settings.radius + 1) continue;
      if (square > settings.dense_radius * settings.dense_radius + 1 && (dx + dy) % 2 != 0)
        continue;
      const float exponent =
          2 / softness - static_cast<float>(square) / (2 * settings.sigma_s * settings.sigma_s);
      storage.pairs[count++] = {
          dx, dy, kRoughOne + kRoughUnit * exponent,
          overlap_along(dx, settings.patch_radius) * overlap_along(dy, settings.patch_radius),
          noise.correlation_at(dx) * noise.correlation_at(dy)};
    }
  }
  new (storage.state)
      PatchState{settings,      shape, noise.sigma, kRoughUnit * fall, 2 * fall * clump * clump,
                 storage.pairs, count};
}

Engine filter(Target target, const void* opaque, const Tile& tile) {
  const auto& state = *static_cast<const PatchState*>(opaque);
  Arena arena(tile.scratch);
  const PatchScratch scratch(state.settings, state.shape, arena);
  scratch.window.fill(target, tile, tile.columns + scratch.window.border(), GuideKernel{},
                      1 / state.sigma);
  SUREBAND_DISPATCH(target, patch_tile)(state, scratch, tile);
  return Engine::direct;
}

}  // namespace

const CandidateKind kPatchFilter{needs, configure, filter};

}  // namespace sureband::detail
#endif
