#include "src/filter/guided.h"

#include <new>

#include "src/filter/direct.h"

namespace sureband::detail {
namespace {

struct State {
  GuidedSettings settings;
  TileShape shape;
  DirectEngine engine;
};

struct Storage {
  Storage(const GuidedSettings& settings, Arena& arena)
      : state(arena.take<State>(1)),
        taps(arena.take<TapPair>(pair_count(settings.window.radius))) {}
  State* state;
  TapPair* taps;
};

Needs needs(const void* opaque, TileShape shape) {
  const auto& settings = *static_cast<const GuidedSettings*>(opaque);
  Arena state;
  Arena scratch;
  const Storage storage(settings, state);
  const Window window(shape, settings.window.radius, scratch);
  const int reach = settings.window.radius + settings.guide.radius;
  return {reach, reach, 0, state.used(), scratch.used()};
}

void configure(const void* opaque, TileShape shape, const NoiseProfile& noise, void* memory) {
  const auto& settings = *static_cast<const GuidedSettings*>(opaque);
  Arena arena(memory);
  const Storage storage(settings, arena);
  // Near neighbours share correlated noise, so the far ones have to count for more.
  const DirectSettings direct{settings.sigma_s * (1 + 2 * noise.correlation),
                              settings.range * noise.sigma * settings.guide.noise_gain(noise),
                              settings.window, settings.guide, false};
  new (storage.state) State{settings, shape, DirectEngine(direct, shape, noise, storage.taps)};
}

Engine filter(Target target, const void* opaque, const Tile& tile) {
  const auto& state = *static_cast<const State*>(opaque);
  Arena scratch(tile.scratch);
  const Window window(state.shape, state.settings.window.radius, scratch);
  window.fill(target, tile, tile.columns + window.border(), state.settings.guide,
              state.engine.guide_scale);
  state.engine.filter(target, window, tile);
  return Engine::direct;
}

}  // namespace

const CandidateKind kGuidedFilter{needs, configure, filter};

}  // namespace sureband::detail
