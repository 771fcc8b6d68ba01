#include "src/plan/stage.h"

#include <algorithm>

namespace sureband::detail {

StageContext::StageContext(const Plan& given_plan, const FrameNoise* frame_noise, Memory& memory)
    : plan(&given_plan), noise(frame_noise), scratch(given_plan, memory) {
  const GroupPlan& last = plan->groups[plan->geometry.group_count - 1];
  rings_ =
      memory.shared.take<Ring<float>>((last.first_component + last.group.components) * kFloatRings);
  for (int g = 0; g < plan->geometry.group_count; ++g) {
    const GroupPlan& group = plan->groups[g];
    for (int i = 0; i < group.group.components * kFloatRings; ++i) {
      const auto ring = static_cast<RingId>(i % kFloatRings);
      const bool is_alpha = i / kFloatRings >= group.filtered;
      RingShape shape = plan->ring(group, ring);
      if (is_alpha) shape.border = 0;
      if (shape.rows == 0 || (is_alpha && ring != RingId::input)) continue;
      Arena::build(rings_, group.first_component * kFloatRings + i, plan->parts, group.group, shape,
                   memory);
    }
  }
}

NoiseProfile StageContext::assumed_noise(int component) const {
  NoiseProfile profile = noise->working_profile(component).value_or(NoiseProfile());
  if (!plan->recipe->follows_measured_noise) profile = NoiseProfile{profile.sigma};
  profile.sigma *= std::max(pass.strength_of(component), 1.0F);
  return profile;
}

}  // namespace sureband::detail
