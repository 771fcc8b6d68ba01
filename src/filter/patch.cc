#include "src/filter/patch.h"

#include <algorithm>
#include <cmath>
#include <new>

#include "src/filter/patch_state.h"

namespace sureband::detail {
namespace {

using Storage = StateAndTable<PatchState, PatchPair>;

Needs needs(const void* opaque, TileShape shape) {
  const auto& settings = *static_cast<const PatchSettings*>(opaque);
  Arena scratch;
  const PatchScratch pieces(settings, shape, scratch);
  // An odd width ends in half a quad.
  Needs needs{patch_reach(settings) + 1, patch_reach(settings), 0,
              Storage::bytes(pair_count(settings.search.radius)), scratch.used()};
  needs.level_reach = settings.search.radius + 2;
  needs.takes_tile = shape.columns <= kPatchTileColumns && shape.rows % 2 == 0;
  return needs;
}

constexpr int half_down(int value) { return value >= 0 ? value / 2 : -divide_up(-value, 2); }
constexpr int half_up(int value) { return -half_down(-value); }

// Along one axis, the patch's mean weight at `offset` from a pixel of its middle quad.
float patch_weight(const PatchSettings& settings, int offset) {
  const auto of_quad = [&](int quad) {
    return quad == 0 ? 1 : std::abs(quad) == 1 ? settings.rim_weight : 0;
  };
  return (of_quad(half_down(offset)) + of_quad(half_up(offset))) / 2;
}

PatchPair make_pair(const PatchSettings& settings, const NoiseProfile& noise, int dx, int dy) {
  const float straddled =
      (dx % 2 != 0 ? settings.rim_weight : 1) * (dy % 2 != 0 ? settings.rim_weight : 1);
  return {
      {quad_offset(dx, dy), quad_offset(dx + 1, dy)},
      {quad_offset(-dx, -dy), quad_offset(1 - dx, -dy)},
      std::max(half_up(dx), 0),
      half_up(dy),
      half_up(std::abs(dx)),
      {-half_down(dy) * kQuadRun - half_down(dx), -half_up(dy) * kQuadRun - half_up(dx)},
      std::exp(-static_cast<float>(dx * dx + dy * dy) / (2 * settings.sigma_s * settings.sigma_s)),
      (1 + straddled) / 4,
      patch_weight(settings, dx) * patch_weight(settings, dy),
      noise.correlation_at(dx) * noise.correlation_at(dy)};
}

void configure(const void* opaque, TileShape shape, const NoiseProfile& noise, Arena arena) {
  const auto& settings = *static_cast<const PatchSettings*>(opaque);
  const Storage storage(pair_count(settings.search.radius), arena);
  int count = 0;
  for (int dy = 0; dy <= settings.search.radius; ++dy) {
    for (int dx = dy == 0 ? 1 : -settings.search.radius; dx <= settings.search.radius; ++dx) {
      if (settings.search.holds(dx, dy))
        storage.table[count++] = make_pair(settings, noise, dx, dy);
    }
  }
  // Correlated pixels move together, so the distance follows the centre further, and it scatters
  // more, since a patch holds fewer independent pixels.
  float correlation_length = 0;
  for (int k = -2; k <= 2; ++k)
    correlation_length += noise.correlation_at(k) * noise.correlation_at(k);
  const float ramp_width =
      (settings.none_above - settings.full_below) * std::sqrt(correlation_length);
  const float guide_noise = (settings.guided ? kBinomialGuide : GuideKernel{}).noise_gain(noise);
  const float side = 2 * (1 + 2 * settings.rim_weight);
  const float fall = 1 / (ramp_width * 2 * guide_noise * guide_noise * side * side);
  new (storage.state) PatchState{settings,      shape,
                                 noise.sigma,   1 + settings.full_below / ramp_width,
                                 fall,          2 * fall * correlation_length * correlation_length,
                                 storage.table, count};
}

Engine filter(Target target, const void* state, const Tile& tile) {
  filter_patches(target, *static_cast<const PatchState*>(state), tile);
  return Engine::direct;
}

}  // namespace

const CandidateKind kPatchFilter{needs, configure, filter};

}  // namespace sureband::detail
