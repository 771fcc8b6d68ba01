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

using Storage = StateAndTable<State, TapPair>;

Needs needs(const void* opaque, TileShape shape) {
  const auto& settings = *static_cast<const GuidedSettings*>(opaque);
  Arena scratch;
  const Window window(shape, settings.window.radius, scratch);
  const int reach = settings.window.radius + settings.guide.radius;
  return {reach, reach, 0, Storage::bytes(pair_count(settings.window.radius)), scratch.used()};
}

void configure(const void* opaque, TileShape shape, const NoiseProfile& noise, Arena arena) {
  const auto& settings = *static_cast<const GuidedSettings*>(opaque);
  const Storage storage(pair_count(settings.window.radius), arena);
  // Near neighbours share correlated noise, so the far ones have to count for more.
  const DirectSettings direct{settings.sigma_s * (1 + 2 * noise.correlation),
                              settings.range * noise.sigma * settings.guide.noise_gain(noise),
                              settings.window, settings.guide, false};
  new (storage.state) State{settings, shape, DirectEngine(direct, shape, noise, storage.table)};
}

Engine filter(Target target, const void* opaque, const Tile& tile) {
  const auto& state = *static_cast<const State*>(opaque);
  Arena scratch = tile.scratch;
  const Window window(state.shape, state.settings.window.radius, scratch);
  window.fill(target, tile, tile.columns + window.border(), state.settings.guide,
              state.engine.guide_scale);
  state.engine.filter(target, window, tile);
  return Engine::direct;
}

}  // namespace

const CandidateKind kGuidedFilter{needs, configure, filter};

}  // namespace sureband::detail
