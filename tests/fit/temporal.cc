// Usage: sureband_fit_temporal PRESET CLIP.y4m... [NAME=VALUE...] [NAME...]
// Fits the constants of src/temporal/settings.h, for the mean PSNR of the clips' luma under white
// noise. The clips are clean 8-bit 4:2:0. NAME=VALUE sets a constant, and NAME alone, or `all`,
// scales it up or down for as long as that gains.
#include <algorithm>
#include <cmath>
#include <cstdio>
#include <fstream>
#include <map>
#include <random>
#include <stdexcept>
#include <string>
#include <vector>

#include "src/stream/planner.h"
#include "src/stream/stream.h"

namespace sureband::detail {
namespace {

constexpr float kSigmas[] = {10, 25};
constexpr size_t kUnsettledFrames = 8;
constexpr double kLeastGain = 0.005;  // dB

using Plane = std::vector<uint8_t>;

struct Clip {
  uint32_t width = 0;
  uint32_t height = 0;
  std::vector<Plane> clean;
  std::vector<Plane> noisy;
};

Clip read_clip(const std::string& path, float sigma) {
  std::ifstream file(path, std::ios::binary);
  std::string line;
  if (!std::getline(file, line) || line.rfind("YUV4MPEG2", 0) != 0)
    throw std::runtime_error(path + ": not a Y4M file");
  const auto tag = [&](const char* name) {
    return static_cast<uint32_t>(std::stoul(line.substr(line.find(name) + 2)));
  };
  Clip clip{tag(" W"), tag(" H"), {}, {}};
  std::mt19937 random;
  std::normal_distribution<float> noise(0, sigma);
  Plane luma(size_t{clip.width} * clip.height);
  while (
      std::getline(file, line) && line.rfind("FRAME", 0) == 0 &&
      file.read(reinterpret_cast<char*>(luma.data()), std::streamsize{clip.width} * clip.height)) {
    file.ignore(std::streamsize{2} * ((clip.width + 1) / 2) * ((clip.height + 1) / 2));
    clip.clean.push_back(luma);
    for (uint8_t& sample : luma) {
      const float value = static_cast<float>(sample) + noise(random);
      sample = static_cast<uint8_t>(std::lround(std::clamp(value, 0.0F, 255.0F)));
    }
    clip.noisy.push_back(luma);
  }
  if (clip.clean.size() <= kUnsettledFrames)
    throw std::runtime_error(path + ": needs at least 9 frames of 8-bit 4:2:0");
  return clip;
}

double psnr(const Plane& a, const Plane& b) {
  int64_t sum = 0;
  for (size_t i = 0; i < a.size(); ++i) sum += int64_t{a[i] - b[i]} * (a[i] - b[i]);
  return 10 *
         std::log10(255.0 * 255 * static_cast<double>(a.size()) / static_cast<double>(sum + 1));
}

double play(const Clip& clip, Preset preset, const TemporalSettings& settings) {
  Config config{clip.width, clip.height, {}, preset};
  config.temporal = true;
  Plan plan;
  if (const Status status = make_plan(config, plan); !status.ok())
    throw std::runtime_error(status.message);
  Recipe recipe = *plan.recipe;
  recipe.temporal = &settings;
  plan.recipe = &recipe;

  struct alignas(Arena::kAlignment) Line {
    uint8_t bytes[Arena::kAlignment];
  };
  Memory counted(1);
  Stream::lay_out(plan, config, counted);
  std::vector<Line> workspace(counted.bytes() / sizeof(Line));
  std::vector<Line> history(counted.history.used() / sizeof(Line));
  Memory memory(counted, workspace[0].bytes, history[0].bytes);
  Stream* const stream = Stream::lay_out(plan, config, memory);

  const KernelFloatMode mode;
  Plane output(clip.clean[0].size());
  double sum = 0;
  for (size_t t = 0; t < clip.noisy.size(); ++t) {
    stream->process({{clip.noisy[t].data()}, {clip.width}}, {{output.data()}, {clip.width}});
    if (t >= kUnsettledFrames) sum += psnr(output, clip.clean[t]);
  }
  return sum / static_cast<double>(clip.noisy.size() - kUnsettledFrames);
}

class Fit {
 public:
  explicit Fit(Preset preset)
      : preset_(preset), settings_(*recipe_for(preset, Filter::wbf)->temporal) {}

  void take(const std::string& argument) {
    const size_t equals = argument.find('=');
    if (argument.find(".y4m") != std::string::npos) {
      for (const float sigma : kSigmas) clips_.push_back(read_clip(argument, sigma));
      best_ = 0;
    } else if (equals != std::string::npos) {
      constant(argument.substr(0, equals)) = std::stof(argument.substr(equals + 1));
      best_ = 0;
    } else if (argument == "all") {
      for (const auto& named : constants_) descend(named.first);
    } else {
      descend(argument);
    }
  }

  double measure(bool print) const {
    if (clips_.empty()) throw std::runtime_error("name some clips first");
    double sums[std::size(kSigmas)] = {};
    const double share = std::size(kSigmas) / static_cast<double>(clips_.size());
    for (size_t i = 0; i < clips_.size(); ++i) {
      const double found = play(clips_[i], preset_, settings_);
      sums[i % std::size(kSigmas)] += found * share;
      if (print) std::printf("%.2f ", found);
    }
    if (print) std::printf("mean %.3f and %.3f dB\n", sums[0], sums[1]);
    return (sums[0] + sums[1]) / 2;
  }

 private:
  float& constant(const std::string& name) {
    const auto found = constants_.find(name);
    if (found == constants_.end()) throw std::runtime_error(name + ": not a constant");
    return *found->second;
  }

  void descend(const std::string& name) {
    float& value = constant(name);
    if (best_ == 0) best_ = measure(false);
    const float start = value;
    for (const float factor : {1.5F, 1 / 1.5F}) {
      for (;;) {
        const float before = value;
        value *= factor;
        const double found = measure(false);
        if (found < best_ + kLeastGain) {
          value = before;
          break;
        }
        best_ = found;
      }
      if (value != start) break;
    }
    std::printf("%s=%.3g gives %.3f dB\n", name.c_str(), static_cast<double>(value), best_);
  }

  Preset preset_;
  TemporalSettings settings_;
  std::vector<Clip> clips_;
  double best_ = 0;  // Of the settings as they stand, or 0 if that is not known.
  // least_gain is not here: clips are too short to show what it is for.
  std::map<std::string, float*> constants_{
      {"rest_bonus", &settings_.search.rest_bonus},
      {"straying", &settings_.search.straying},
      {"noisy_straying", &settings_.search.noisy_straying},
      {"stiffness", &settings_.search.stiffness},
      {"least_explained", &settings_.search.least_explained},
      {"least_explained_at_rest", &settings_.search.least_explained_at_rest},
      {"middle_weight", &settings_.gain.middle_weight},
      {"coarse_weight", &settings_.gain.coarse_weight},
      {"offset_weight", &settings_.gain.offset_weight},
      {"slope", &settings_.gain.slope},
      {"tolerance", &settings_.gain.tolerance},
      {"lone_slope", &settings_.gain.lone_slope},
      {"most_rest_cost", &settings_.search.most_rest_cost},
      {"spill", &settings_.gain.spill},
      {"offset_slope", &settings_.gain.offset_slope},
      {"offset_tolerance", &settings_.gain.offset_tolerance},
      {"moving_mismatch", &settings_.gain.moving_mismatch},
      {"mismatch_kept", &settings_.gain.mismatch_kept}};
};

}  // namespace
}  // namespace sureband::detail

int main(int argc, char** argv) try {
  using sureband::Preset;
  const std::map<std::string, Preset> presets{
      {"fast", Preset::fast}, {"balanced", Preset::balanced}, {"best", Preset::best}};
  if (argc < 3 || presets.count(argv[1]) == 0)
    throw std::runtime_error("give fast, balanced or best, and then some clips");
  sureband::detail::Fit fit(presets.at(argv[1]));
  for (int i = 2; i < argc; ++i) fit.take(argv[i]);
  fit.measure(true);
  return 0;
} catch (const std::exception& error) {
  std::fprintf(stderr, "sureband_fit_temporal: %s\n", error.what());
  return 1;
}
