// Each candidate filter on one tile in cache, beside the floating-point operations that it needs.
// A multiply-add counts as two. Work on a tile's border, comparisons, conversions and shuffles
// count as nothing, so they lower a kernel's share of the peak.
#include <algorithm>
#include <cmath>
#include <vector>

#include "src/filter/bilateral.h"
#include "src/filter/expansion.h"
#include "src/filter/guided.h"
#include "src/filter/patch.h"
#include "src/filter/spectral.h"
#include "src/filter/spectral_state.h"
#include "src/filter/tap_cross.h"
#include "src/plan/presets.h"
#include "tests/bench/cases.h"
#include "tests/bench/configs.h"

namespace sureband::bench {
namespace {

using namespace detail;

class AlignedFloats {
 public:
  explicit AlignedFloats(uint64_t count) : vectors_(static_cast<size_t>(count / kMaxLanes + 1)) {}
  float* data() { return vectors_.front().lanes; }

 private:
  struct alignas(64) Vector {
    float lanes[kMaxLanes];
  };
  std::vector<Vector> vectors_;
};

// Rows with `margin` more on every side.
class Rows {
 public:
  Rows(TileShape shape, int margin)
      : margin_(margin),
        stride_(shape.columns + 2 * round_up(margin, kMaxLanes) + kMaxLanes),
        values_(static_cast<uint64_t>(stride_) * static_cast<uint64_t>(shape.rows + 2 * margin)) {
    for (int y = 0; y < shape.rows + 2 * margin; ++y) {
      float* const row = values_.data() + y * stride_;
      // Squares of black and white, so that every tile and every guide spans the full range.
      for (int x = 0; x < stride_; ++x) row[x] = (x / 8 + y / 8) % 2 == 0 ? 0 : 255;
      rows_.push_back(row + round_up(margin, kMaxLanes));
    }
  }
  float* const* get() { return rows_.data() + margin_; }

 private:
  int margin_;
  int stride_;
  AlignedFloats values_;
  std::vector<float*> rows_;
};

void time_tile(benchmark::State& state, const CandidateKind& kind, const void* settings,
               TileShape shape) {
  const Needs needs = kind.needs(settings, shape);
  AlignedFloats kernel_state(needs.state_bytes / sizeof(float));
  AlignedFloats scratch(needs.scratch_bytes / sizeof(float));
  AlignedFloats carry(static_cast<uint64_t>(needs.carry_floats) *
                      static_cast<uint64_t>(shape.columns / kTileAlignment));
  Rows input(shape, std::max(needs.reach_x, needs.reach_y) + kReadSlack);
  Rows residual(shape, 0);
  Rows derivative(shape, 0);
  NoiseProfile noise;
  noise.sigma = kSigma;
  kind.configure(settings, shape, noise, {kernel_state.data(), needs.state_bytes});

  const std::vector<float> levels(static_cast<size_t>(shape.columns) + 2 * size_t{kReadSlack}, 1);
  const std::vector<const float*> level_rows(static_cast<size_t>(shape.rows) + 2 * size_t{kBinSize},
                                             levels.data() + kReadSlack);
  Tile tile;
  tile.input = input.get();
  tile.level = level_rows.data() + kBinSize;
  tile.residual = residual.get();
  tile.derivative = derivative.get()[0];
  tile.columns = shape.columns;
  tile.rows = shape.rows;
  tile.carry = carry.data();
  tile.scratch = {scratch.data(), needs.scratch_bytes};
  const Target target = nth_target(0);
  while (state.KeepRunning()) kind.filter(target, kernel_state.data(), tile);
}

void add(const std::string& name, const CandidateKind& kind, const void* settings, TileShape shape,
         double operations_a_pixel) {
  add_case("kernel/" + name, [=, &kind](benchmark::State& state) {
    time_tile(state, kind, settings, shape);
    state.counters["pixels"] = shape.columns * shape.rows;
    state.counters["operations"] = operations_a_pixel * shape.columns * shape.rows;
  });
}

// Offsets other than the centre.
int count_taps(Disc window) {
  int taps = 0;
  for (int dy = -window.radius; dy <= window.radius; ++dy) {
    for (int dx = -window.radius; dx <= window.radius; ++dx) {
      if ((dx != 0 || dy != 0) && window.holds(dx, dy)) ++taps;
    }
  }
  return taps;
}

// The mean, and the derivative, which the presets take on one row in four.
constexpr double kGuidedTap = 10 + 4 / 4.0;
constexpr int kExactTap = 7 + 4 + 10;  // With fine_decay.

// For a pair of offsets and a quad of pixels: make_weight_map, and add_pair's weights and values,
// and its slopes for every other quad.
constexpr int patch_pair(bool guided) { return 20 + 8 + 4 * 6 + (guided ? 14 : 12); }

// For a term: modulation, halving, the cascade along two axes in four planes of half the rows,
// interpolation and demodulation.
constexpr int kGuidedTerm = 6 + 10 + 2 * 4 * 11 / 2 + 8 + 24;

// Butterflies, and a matrix for the odd half, at each level.
int dct(int size) {
  int operations = 1;
  for (; size > 1; size /= 2) operations += size + size / 2 * (size - 1);
  return operations;
}

double spectral_pixel(int size) {
  const double step = spectral_hop(size);
  const double each_column = 2 * dct(size) + 2 * size * (size / step + 1);
  const double each_block = size * (2 * dct(size) + 8 * size);
  return each_column / step + each_block / (step * step);
}

// Zero for a kind that has no count here.
double count_operations(const Candidate& candidate) {
  if (candidate.kind == &kGuidedFilter) {
    return kGuidedTap * kTapsInCross *
           static_cast<const GuidedSettings*>(candidate.settings)->crosses;
  }
  if (candidate.kind == &kPatchFilter) {
    const auto& settings = *static_cast<const PatchSettings*>(candidate.settings);
    return patch_pair(settings.guided) / 4.0 * count_taps(settings.search) / 2.0;
  }
  if (candidate.kind == &kSpectralFilter) {
    return spectral_pixel(static_cast<const SpectralSettings*>(candidate.settings)->size);
  }
  return 0;
}

}  // namespace

void add_kernels() {
  static constexpr BilateralSettings kDirect{3, 25, 1, Engine::direct};
  add("direct engine, RBF at 3 and 25", kBilateralFilter, &kDirect, bilateral_tile_shape(kDirect),
      kExactTap * (19 * 19 - 1));
  static constexpr BilateralSettings kRecursive{3, 25, 1, Engine::recursive};
  const int terms = expand(Kernel::fitted, 255 / kRecursive.sigma_r, expansion_depth(3)).terms;
  add("recursive engine, RBF at 3 and 25", kBilateralFilter, &kRecursive,
      bilateral_tile_shape(kRecursive), kGuidedTerm * terms);

  for (const auto& [name, config] : denoiser_configs()) {
    if (config.preset == Preset::paper || config.preset == Preset::live) continue;
    const Recipe& recipe = *recipe_for(config.preset, Filter::wbf);
    for (int i = 0; i < recipe.count; ++i) {
      const Candidate& candidate = recipe.candidates[i];
      add(name + ", " + candidate.name, *candidate.kind, candidate.settings, recipe.tile,
          count_operations(candidate));
    }
  }
}

}  // namespace sureband::bench
