#include "src/meter/meter.h"

#include "src/meter/model_fit.h"
#include "src/pixel/group_rows.h"

namespace sureband::detail {

NoiseMeter::NoiseMeter(const Geometry& geometry, Target target, int most_down, Arena& arena)
    : geometry_(&geometry), target_(target) {
  for (int g = 0; g < geometry.group_count; ++g)
    samplers_[g] = SiteSampler(geometry, g, filtered_in(geometry, g), most_down, arena);
}

void NoiseMeter::begin(int most_down) {
  for (int g = 0; g < geometry_->group_count; ++g) samplers_[g].begin(most_down);
}

bool NoiseMeter::take_row(const Source& source, int frame_row) {
  for (int g = 1; g < geometry_->group_count; ++g)
    samplers_[g].take_row(target_, source, frame_row);
  return samplers_[0].take_row(target_, source, frame_row);
}

SiteList NoiseMeter::sites(int component) const {
  int g = 0;
  for (; component >= filtered_in(*geometry_, g); ++g) component -= filtered_in(*geometry_, g);
  return samplers_[g].sites(component);
}

bool NoiseMeter::has_three_values() const {
  return samplers_[0].has_three_values() ||
         samplers_[geometry_->group_count - 1].has_three_values();
}

void NoiseMeter::fit(std::optional<float> sensor_black, NoiseModel& model) const {
  FrameSites frame;
  frame.family = geometry_->family;
  for (int g = 0; g < geometry_->group_count; ++g)
    frame.component_count += filtered_in(*geometry_, g);
  for (int c = 0; c < frame.component_count; ++c) frame.components[c] = sites(c);
  frame.full_scale = geometry_->max_code;
  frame.is_finished = samplers_[0].is_finished();
  frame.has_three_values = has_three_values();
  frame.sensor_black = sensor_black;
  ModelFit(target_, kFittedNetworks, frame, samplers_[0].spare_floats(), model).run();
}

}  // namespace sureband::detail
