#include "src/filter/bilateral.h"

#include <algorithm>
#include <cmath>
#include <new>

#include "src/filter/direct.h"
#include "src/filter/recursive.h"

namespace sureband::detail {
namespace {

struct State {
  BilateralSettings settings;
  TileShape shape;
  float depth;
  DirectEngine direct;
  RecursiveEngine recursive;
};

int window_radius(const BilateralSettings& settings) {
  return static_cast<int>(std::ceil(3 * settings.sigma_s));
}

using Storage = StateAndTable<State, TapPair>;

// Costs are for each pixel, in units of one tap of the direct engine. They are the same on every
// target, so that all choose alike. A set is four planes that the recursive engine blurs together.
bool recursion_is_cheaper(int radius, int sets) {
  constexpr int kSetUp = 16;
  constexpr int kEachSet = 11;
  return kSetUp + kEachSet * sets < 2 * pair_count(radius);
}

bool may_recurse(const BilateralSettings& settings) {
  constexpr int kFewestUsualSets = 3;
  return settings.engine == Engine::recursive ||
         (settings.engine == Engine::automatic &&
          recursion_is_cheaper(window_radius(settings), kFewestUsualSets));
}

// The standard filter's numerator comes from the range kernel's derivative, whose tails are heavier
// than the kernel's, so its expansion must reach further.
float depth_for(const BilateralSettings& settings) {
  return expansion_depth(settings.sigma_s) + (settings.box == 0 ? 0.4F : 0.0F);
}

Needs needs(const void* opaque, TileShape shape) {
  const auto& settings = *static_cast<const BilateralSettings*>(opaque);
  const int radius = window_radius(settings);
  Arena scratch;
  const Window window(shape, radius, scratch);
  if (may_recurse(settings)) static_cast<void>(RecursiveScratch(shape, radius, scratch));
  const int reach = radius + settings.box;
  Needs needs{reach + 2 * kMaxLanes, reach, 0, Storage::bytes(pair_count(radius)), scratch.used()};
  needs.depends_on_tiling = true;  // Each tile has an engine and an expansion of its own.
  return needs;
}

void configure(const void* opaque, TileShape shape, const NoiseProfile& /*white*/, Arena arena) {
  const auto& settings = *static_cast<const BilateralSettings*>(opaque);
  const Storage storage(pair_count(window_radius(settings)), arena);
  const DirectEngine direct(
      {settings.sigma_s, settings.sigma_r, window_radius(settings), settings.box}, shape,
      storage.table);
  new (storage.state) State{
      settings, shape, depth_for(settings), direct,
      RecursiveEngine(settings.sigma_s, settings.sigma_r, settings.box, direct.guide_scale, shape)};
}

Engine filter(Target target, const void* opaque, const Tile& tile) {
  const auto& state = *static_cast<const State*>(opaque);
  const BilateralSettings& settings = state.settings;
  const int radius = window_radius(settings);
  Arena scratch = tile.scratch;
  const Window window(state.shape, radius, scratch);
  Tile padded = tile;
  if (may_recurse(settings)) padded.rows = round_up(tile.rows, kRowMultiple);
  window.fill(target, padded, RecursiveEngine::window_right(tile.columns, radius),
              {settings.box, 1}, state.direct.guide_scale);
  if (may_recurse(settings)) {
    const WindowRange range = state.recursive.measure(target, window, tile);
    const Expansion expansion = expand(settings.kernel, range.guide.width(), state.depth);
    // A guided filter's rounding error scales with the values, which a flat guide does not bound.
    const bool fits = expansion.terms > 0 && range.values.width() < 1e4F * settings.sigma_r;
    if (fits && (settings.engine == Engine::recursive ||
                 recursion_is_cheaper(radius, state.recursive.sets(expansion)))) {
      state.recursive.filter(target, window, range, expansion,
                             RecursiveScratch(state.shape, radius, scratch), tile);
      return Engine::recursive;
    }
  }
  state.direct.filter(target, window, tile);
  return Engine::direct;
}

}  // namespace

const CandidateKind kBilateralFilter{needs, configure, filter};

TileShape bilateral_tile_shape(const BilateralSettings& settings) {
  if (!may_recurse(settings)) return {192, 16};
  // The recursions also cross a tile's border, so tiles grow with the radius to keep that a small
  // share of the work. Past the upper limits they outgrow the cache, and growing gains nothing.
  const int radius = window_radius(settings);
  return {std::clamp(round_up(8 * radius, kTileAlignment), 128, 512),
          std::clamp(round_up(4 * radius / 3, kMaxLanes), 32, 128)};
}

bool recursive_engine_covers(const BilateralSettings& settings, float range) {
  return expand(settings.kernel, range / settings.sigma_r, depth_for(settings)).terms > 0;
}

}  // namespace sureband::detail
