// The patch filter's loops. patch.cc makes the tables that they follow.
#include <algorithm>

#include "src/filter/patch_state.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "src/filter/patch_kernel.cc"
#include <hwy/foreach_target.h>

#include "src/base/bins-inl.h"
#include "src/filter/phases-inl.h"

HWY_BEFORE_NAMESPACE();
namespace sureband::detail::HWY_NAMESPACE {
namespace {

constexpr int kQuadsInBin = kBinSize / 2;

// The derivative is the mean of two opposite corners of each quad, in the upper quads of each bin.
enum Sum { kValue = 0, kWeight = 4, kSlope, kSlopeValue = 7, kShared };
constexpr int kPixels[4] = {0, kQuadRun, kQuadRowFloats, kQuadRowFloats + kQuadRun};

struct Job {
  const PatchState& state;
  const PatchScratch& scratch;
  const Tile& tile;
  int quads = divide_up(tile.columns, 2);
  int quad_rows = divide_up(tile.rows, 2);
  int left = -round_up(divide_up(scratch.reach, 2), lanes());
  int right = quads + divide_up(scratch.reach, 2) + 1;
};

void split_input(const Job& job) {
  const Vec scale = splat(1 / job.state.sigma);
  for (int y = -job.scratch.reach; y < 2 * job.quad_rows + job.scratch.reach; ++y) {
    const float* const from = job.tile.input[y] + job.tile.left;
    float* const to = job.scratch.plane(0) + y * kQuadRowFloats;
    for (int quad = job.left; quad < job.right; quad += lanes()) {
      Vectors<2> phases;
      load_phases(from + 2 * quad, phases);
      store(hn::Mul(phases[0], scale), to + quad);
      store(hn::Mul(phases[1], scale), to + kQuadRun + quad);
    }
  }
}

void invert_levels(const Job& job) {
  for (int row = -job.scratch.quads_above; row < job.quad_rows; ++row) {
    const float* const levels = job.tile.level[row >> 1] + job.tile.left / kBinSize;
    for (int quad = job.left; quad < job.right; quad += lanes()) {
      const Vec level = load_repeated<2>(levels, quad);
      store(hn::Div(splat(1), hn::Mul(level, level)), job.scratch.precision(row) + quad);
    }
  }
}

HWY_INLINE Vec binomial(Vec before, Vec middle, Vec after) {
  return hn::MulAdd(hn::Add(before, after), splat(0.25F), hn::Mul(middle, splat(0.5F)));
}

void smooth_plane(const Job& job, int smoothings) {
  const int reach = job.scratch.reach - smoothings;
  float* const even = job.scratch.rows + kQuadRun + kQuadMargin;
  float* const odd = even + kQuadRun;
  for (int y = -reach; y < 2 * job.quad_rows + reach; ++y) {
    const float* const from = job.scratch.plane(smoothings - 1) + y * kQuadRowFloats;
    float* const to = job.scratch.plane(smoothings) + y * kQuadRowFloats;
    for (int quad = job.left; quad < job.right; quad += lanes()) {
      for (const int at : {quad, quad + kQuadRun}) {
        store(binomial(load(from + at - kQuadRowFloats), load(from + at),
                       load(from + at + kQuadRowFloats)),
              even + at);
      }
    }
    for (int quad = job.left; quad < job.right; quad += lanes()) {
      store(binomial(load(odd + quad - 1), load(even + quad), load(odd + quad)), to + quad);
      store(binomial(load(even + quad), load(odd + quad), load(even + quad + 1)),
            to + kQuadRun + quad);
    }
  }
}

HWY_NOINLINE void make_weight_map(const Job& job, const PatchPair& pair, float* HWY_RESTRICT map) {
  const int count = job.quads + pair.extra_quads;
  const int rows = job.quad_rows + pair.map_top;
  const ptrdiff_t even = pair.ahead[0];
  const ptrdiff_t odd = pair.ahead[1];
  const Vec rim = splat(job.state.settings.rim_weight);
  const Vec top = splat(pair.top_weight);
  const Vec start = splat(job.state.ramp_start * pair.top_weight);
  const Vec fall = splat(job.state.ramp_fall * pair.top_weight);
  float* const columns = job.scratch.rows;
  const float* here = job.scratch.plane(job.state.settings.guided ? 1 : 0) -
                      2 * (pair.map_top + 1) * kQuadRowFloats - pair.map_left - 1;
  for (int row = 0; row < rows + 2; ++row, here += 2 * kQuadRowFloats) {
    float* const older = columns + (1 + row % 2) * kQuadRun;
    const float* const newer = columns + (2 - row % 2) * kQuadRun;
    for (int quad = 0; quad < count + 2; quad += lanes()) {
      Vec squares = zero();
      SUREBAND_UNROLL
      for (int pixel = 0; pixel < 4; ++pixel) {
        const float* const there =
            here + quad + (pixel % 2 == 0 ? even : odd) + pixel / 2 * kQuadRowFloats;
        const Vec step = hn::Sub(load(there), load(here + quad + kPixels[pixel]));
        squares = hn::MulAdd(step, step, squares);
      }
      store(hn::MulAdd(hn::Add(load(older + quad), squares), rim, load(newer + quad)),
            columns + quad);
      store(squares, older + quad);
    }
    if (row < 2) continue;
    const float* const precision = job.scratch.precision(row - 2 - pair.map_top) - pair.map_left;
    for (int quad = 0; quad < count; quad += lanes()) {
      const Vec distance = hn::MulAdd(hn::Add(load(columns + quad), load(columns + quad + 2)), rim,
                                      load(columns + quad + 1));
      store(
          clamp(hn::NegMulAdd(distance, hn::Mul(fall, load(precision + quad)), start), zero(), top),
          map + (row - 2) * kQuadRun + quad);
    }
  }
}

// A weight is a linear ramp in the patch distance, clamped at both ends, so its derivative by the
// centre pixel is zero off the ramp. The centre enters the distance once against the neighbour and,
// if the two patches overlap, once against the pixel opposite. With a guide, the chain rule smooths
// those differences a second time, and `slopes` is that plane.
template <bool kGuided, bool kDerivative>
HWY_INLINE void add_pair(const PatchPair& pair, const float* map, const float* values,
                         const float* slopes, Vectors<kPatchSums>& sums) {
  const Vec top = splat(pair.top_weight);
  const auto on_ramp = [&](Vec weight) SUREBAND_LAMBDA {
    // By equality, since GCC makes scalar code of ordered comparisons on ARMv7.
    return hn::IfThenZeroElse(hn::Or(hn::Eq(weight, zero()), hn::Eq(weight, top)), top);
  };
  const Vec weight_ahead = load(map);
  const Vec first_back = load(map + pair.back[0]);
  const Vec second_back = load(map + pair.back[1]);
  const Vec weight_behind = hn::Mul(hn::Add(first_back, second_back), splat(0.5F));
  const Vec ramp_ahead = on_ramp(weight_ahead);
  const Vec ramp_behind =
      hn::Mul(hn::Add(on_ramp(first_back), on_ramp(second_back)), splat(pair.back_share));
  const Vec weight = hn::Add(weight_ahead, weight_behind);
  sums.set(kWeight, hn::Add(sums[kWeight], weight));
  if constexpr (kDerivative)
    sums.set(kShared, hn::MulAdd(weight, splat(pair.correlation), sums[kShared]));
  SUREBAND_UNROLL
  for (int pixel = 0; pixel < 4; ++pixel) {
    const int row = pixel / 2 * kQuadRowFloats;
    const auto step = [&](const float* plane, const ptrdiff_t* offsets) SUREBAND_LAMBDA {
      return hn::Sub(load(plane + offsets[pixel % 2] + row), load(plane + kPixels[pixel]));
    };
    const Vec ahead = step(values, pair.ahead);
    const Vec behind = step(values, pair.behind);
    sums.set(kValue + pixel, hn::MulAdd(weight_ahead, ahead,
                                        hn::MulAdd(weight_behind, behind, sums[kValue + pixel])));
    if (!kDerivative || pixel == 1 || pixel == 2) continue;
    const Vec step_ahead = kGuided ? step(slopes, pair.ahead) : ahead;
    const Vec step_behind = kGuided ? step(slopes, pair.behind) : behind;
    const Vec slope_ahead =
        hn::Mul(ramp_ahead, hn::MulAdd(step_behind, splat(pair.overlap), step_ahead));
    const Vec slope_behind =
        hn::Mul(ramp_behind, hn::MulAdd(step_ahead, splat(pair.overlap), step_behind));
    sums.set(kSlope + pixel / 2,
             hn::Add(sums[kSlope + pixel / 2], hn::Add(slope_ahead, slope_behind)));
    sums.set(kSlopeValue, hn::Add(sums[kSlopeValue],
                                  hn::MulAdd(slope_ahead, ahead, hn::Mul(slope_behind, behind))));
  }
}

template <bool kGuided, bool kDerivative>
HWY_NOINLINE void add_row(const Job& job, const PatchPair* pairs, const float* const* maps,
                          int count, int row) {
  const float* const values = job.scratch.plane(0) + 2 * row * kQuadRowFloats;
  const float* const slopes = job.scratch.plane(kGuided ? 2 : 0) + 2 * row * kQuadRowFloats;
  float* stored = job.scratch.sums + row * round_up(job.quads, lanes()) * kPatchSums;
  constexpr int kSums = kDerivative ? kPatchSums : kWeight + 1;
  for (int quad = 0; quad < job.quads; quad += lanes(), stored += kPatchSums * lanes()) {
    Vectors<kPatchSums> sums;
    SUREBAND_UNROLL
    for (int s = 0; s < kSums; ++s) sums.set(s, load(stored + s * lanes()));
    for (int i = 0; i < count; ++i) {
      add_pair<kGuided, kDerivative>(pairs[i], maps[i] + row * kQuadRun + quad, values + quad,
                                     slopes + quad, sums);
    }
    SUREBAND_UNROLL
    for (int s = 0; s < kSums; ++s) store(sums[s], stored + s * lanes());
  }
}

void add_batch(const Job& job, const PatchPair* pairs, int count) {
  const float* maps[kPatchBatch];
  for (int i = 0; i < count; ++i) {
    maps[i] = job.scratch.maps + i * job.scratch.map_floats + pairs[i].map_top * kQuadRun +
              pairs[i].map_left;
  }
  const auto with_derivative =
      job.state.settings.guided ? add_row<true, true> : add_row<false, true>;
  for (int row = 0; row < job.quad_rows; ++row)
    (row % kQuadsInBin == 0 ? with_derivative : add_row<false, false>)(job, pairs, maps, count,
                                                                       row);
}

void finish(const Job& job) {
  const Vec centre = splat(job.state.settings.centre_weight);
  const float* sums = job.scratch.sums;
  for (int row = 0; row < job.quad_rows; ++row) {
    for (int quad = 0; quad < job.quads; quad += lanes(), sums += kPatchSums * lanes()) {
      const auto sum = [sums](int index) SUREBAND_LAMBDA { return load(sums + index * lanes()); };
      const Vec inverse = hn::Div(splat(1), hn::Add(sum(kWeight), centre));
      if (row % kQuadsInBin == 0) {
        const Vec moved =
            hn::MulAdd(sum(kValue), sum(kSlope), hn::Mul(sum(kValue + 3), sum(kSlope + 1)));
        const Vec pull = hn::NegMulAdd(moved, inverse, sum(kSlopeValue));
        const Vec gain =
            hn::Mul(load(job.scratch.precision(row) + quad), splat(job.state.slope_gain / 2));
        store_repeated<2>(
            hn::Mul(hn::MulAdd(pull, gain, hn::Add(sum(kShared), centre)), inverse),
            job.tile.derivative + row / kQuadsInBin * job.state.shape.columns + 2 * quad);
      }
      const Vec to_samples = hn::Mul(inverse, splat(job.state.sigma));
      for (int half = 0; half < 2; ++half) {
        Vectors<2> residuals;
        residuals.set(0, hn::Mul(sum(kValue + 2 * half), to_samples));
        residuals.set(1, hn::Mul(sum(kValue + 2 * half + 1), to_samples));
        const int y = 2 * row + half;
        store_phases(residuals, job.tile.residual[y] + job.tile.left + 2 * quad);
      }
    }
  }
}

void patch_tile(const PatchState& state, const PatchScratch& scratch, const Tile& tile) {
  const Job job{state, scratch, tile};
  split_input(job);
  invert_levels(job);
  if (state.settings.guided) {
    smooth_plane(job, 1);
    smooth_plane(job, 2);
  }
  std::fill_n(scratch.sums, round_up(job.quads, lanes()) * job.quad_rows * kPatchSums, 0.0F);
  for (int first = 0; first < state.count; first += kPatchBatch) {
    const int count = std::min(kPatchBatch, state.count - first);
    for (int i = 0; i < count; ++i)
      make_weight_map(job, state.pairs[first + i], scratch.maps + i * scratch.map_floats);
    add_batch(job, state.pairs + first, count);
  }
  finish(job);
}

}  // namespace
}  // namespace sureband::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace sureband::detail {

HWY_EXPORT(patch_tile);

void filter_patches(Target target, const PatchState& state, const Tile& tile) {
  SUREBAND_ASSERT(tile.columns <= kPatchTileColumns);
  Arena arena = tile.scratch;
  SUREBAND_DISPATCH(target, patch_tile)
  (state, PatchScratch(state.settings, state.shape, arena), tile);
}

}  // namespace sureband::detail
#endif
