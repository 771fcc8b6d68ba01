// Denoises with a preset whose constants have been changed, for tune.py.
#include <map>
#include <sstream>
#include <string>
#include <vector>

#include "src/filter/guided.h"
#include "src/filter/patch.h"
#include "src/stream/planner.h"
#include "src/stream/stream.h"
#include "tests/fit/meter/packed_image.h"

namespace {

using namespace sureband;
using namespace sureband::detail;

// A copy of a recipe and of all that it points to, with its constants by name.
class Variant {
 public:
  explicit Variant(Preset preset) : recipe(*recipe_for(preset, Filter::wbf)) {
    constants = {{"full_at", &recipe.colouring.full_at},
                 {"colouring.polish", &recipe.colouring.polish},
                 {"colouring.ridge", &recipe.colouring.ridge},
                 {"field.ridge", &recipe.field.ridge},
                 {"field.memory", &recipe.field.memory},
                 {"field.spread", &recipe.field.spread},
                 {"polish.range", &recipe.polish.range},
                 {"polish.near_decay", &recipe.polish.near_decay},
                 {"polish.far_decay", &recipe.polish.far_decay}};
    for (int k = 0; k < recipe.count; ++k) adopt_candidate(k);
    constants["colouring.coarse"] = &recipe.colouring.coarse;
    if (recipe.coarse_bilateral != nullptr) adopt_coarse_bilateral();
    if (recipe.coarse == nullptr) return;
    recipe.coarse = adopt("coarse", spectral_[recipe.count] = *recipe.coarse);
    constants["coarse.passband"] = &spectral_[recipe.count].passband;
  }

  Recipe recipe;
  std::map<std::string, float*> constants;

 private:
  const SpectralSettings* adopt(const std::string& name, SpectralSettings& settings) {
    constants[name + ".remove_below"] = &settings.remove_below;
    constants[name + ".keep_above"] = &settings.keep_above;
    return &settings;
  }

  void adopt_coarse_bilateral() {
    bilateral_ = *recipe.coarse_bilateral;
    recipe.coarse_bilateral = &bilateral_;
    constants["coarse.luma.range"] = &bilateral_.luma.range;
    constants["coarse.luma.tolerance"] = &bilateral_.luma.tolerance;
    constants["coarse.luma_full_at"] = &bilateral_.luma_full_at;
    constants["coarse.chroma.range"] = &bilateral_.chroma.range;
    constants["coarse.chroma.tolerance"] = &bilateral_.chroma.tolerance;
  }

  void adopt_candidate(int k) {
    Candidate& candidate = recipe.candidates[k];
    const std::string name = candidate.name;
    constants["colouring." + name] = &recipe.colouring.candidates[k];
    if (candidate.kind == &kSpectralFilter) {
      spectral_[k] = *static_cast<const SpectralSettings*>(candidate.settings);
      candidate.settings = adopt(name, spectral_[k]);
    } else if (candidate.kind == &kGuidedFilter) {
      guided_[k] = *static_cast<const GuidedSettings*>(candidate.settings);
      candidate.settings = &guided_[k];
      constants[name + ".sigma_s"] = &guided_[k].sigma_s;
      constants[name + ".range"] = &guided_[k].range;
    } else {
      patch_[k] = *static_cast<const PatchSettings*>(candidate.settings);
      candidate.settings = &patch_[k];
      constants[name + ".full_below"] = &patch_[k].full_below;
      constants[name + ".none_above"] = &patch_[k].none_above;
      constants[name + ".centre_weight"] = &patch_[k].centre_weight;
    }
  }

  CoarseBilateral bilateral_;
  SpectralSettings spectral_[kMaxCandidates + 1];
  GuidedSettings guided_[kMaxCandidates];
  PatchSettings patch_[kMaxCandidates];
};

}  // namespace

extern "C" {

// Writes lines of a name and a value.
void list_constants(uint32_t preset, char* text, size_t room) {
  std::ostringstream lines;
  const Variant variant(static_cast<Preset>(preset));
  for (const auto& [name, value] : variant.constants) lines << name << ' ' << *value << '\n';
  text[lines.str().copy(text, room - 1)] = '\0';
}

// In place, with the noise estimated. `changes` is as list_constants() writes.
bool denoise_with(uint32_t preset, const char* changes, uint8_t* frame, const char* format_name,
                  uint32_t width, uint32_t height) {
  Config config{width, height, {}, static_cast<Preset>(preset)};
  Variant variant(config.preset);
  std::istringstream lines(changes);
  for (std::string name; lines >> name;) {
    if (variant.constants.count(name) == 0 || !(lines >> *variant.constants[name])) return false;
  }
  Plan plan;
  plan.target = nth_target(0);
  plan.recipe = &variant.recipe;
  if (!parse_format(format_name, config.format).ok() ||
      !describe(config.format, width, height, plan.geometry).ok() ||
      !plan_recipe(config, plan).ok())
    return false;
  Memory counted(1);
  Stream::lay_out(plan, config, counted);
  std::vector<Line> workspace(counted.bytes() / sizeof(Line) + 1);
  Memory memory(counted, workspace[0].bytes);
  const KernelFloatMode mode;
  Stream::lay_out(plan, config, memory)
      ->process(packed_image<const void>(plan.geometry, frame),
                packed_image<void>(plan.geometry, frame));
  return true;
}

}  // extern "C"
