// The workspace's layout. Counting and building go through the same lines.
#include <new>

#include "src/stream/stream.h"

namespace sureband::detail {

Stream* Stream::lay_out(const Plan& given_plan, const Config& config, Arena& arena) {
  auto* const stream = arena.take<Stream>(1);
  auto* const stored_plan = arena.take<Plan>(1);
  auto* const noise = arena.take<NoiseControl>(1);
  auto* const components = arena.take<Component>(given_plan.filtered_components);
  const bool building = stream != nullptr;
  const Plan& plan = building ? *new (stored_plan) Plan(given_plan) : given_plan;

  const NoiseControl control(plan, config.noise, arena);
  if (building) new (noise) NoiseControl(control);

  Ring alpha;
  for (int g = 0; g < plan.geometry.group_count; ++g) {
    const GroupPlan& group = plan.groups[g];
    for (int c = 0; c < group.filtered; ++c) {
      const Component component(plan, group, arena);
      if (building) new (components + group.first_component + c) Component(component);
    }
    if (group.filtered < group.group.components)
      alpha = Ring(plan, group.group, group.input_rows, 0, arena);
  }

  auto* const parts = arena.take<PartScratch>(plan.parts);
  const TileShape tile = plan.groups[0].tile;  // The first group has the tallest.
  for (int part = 0; part < plan.parts; ++part) {
    const PartScratch scratch{arena.take<uint8_t>(static_cast<int64_t>(plan.filter_scratch_bytes)),
                              arena.take<float>(plan.recipe->count * tile.columns * tile.rows),
                              arena.take<float>((plan.filtered_components + 1) * kOutputSpan),
                              arena.take<float*>(tile.rows + 2 * plan.groups[0].reach_y),
                              arena.take<float*>(tile.rows * plan.recipe->count)};
    arena.take<float>(part_gap(plan));
    if (building) new (parts + part) PartScratch(scratch);
  }
  if (!building) return nullptr;

  new (stream) Stream(plan, config, noise);
  stream->workspace_ = {reinterpret_cast<uintptr_t>(stream), 0, static_cast<size_t>(arena.used()),
                        1};
  stream->components_ = components;
  stream->parts_ = parts;
  stream->alpha_ = alpha;
  stream->reset();
  return stream;
}

}  // namespace sureband::detail
