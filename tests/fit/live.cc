// Usage: sureband_fit_live [--chroma] CLEAN.y4m...
// Fits live::Tuning to the luma, or the Cb, of clean 8-bit clips and stills (clips of one frame),
// under white noise and under noise that is correlated as a camera's is. Stills and clips count for
// half each.
#include <algorithm>
#include <cmath>
#include <cstdio>
#include <fstream>
#include <random>
#include <string>
#include <vector>

#include "tests/live/rig.h"

namespace {

using namespace sureband::detail;
using Bytes = std::vector<uint8_t>;

struct Grain {
  float sigma;
  float spread;  // Each sample's noise goes to its neighbours with this weight, along each axis.

  [[nodiscard]] float gain() const { return 1 + 2 * spread * spread; }
};
constexpr Grain kGrains[] = {{3, 0}, {10, 0}, {25, 0}, {6, 0.15F}, {12, 0.3F}};

struct Clip {
  int width = 0;
  int height = 0;
  Grain grain{};
  std::vector<Bytes> clean;
  std::vector<Bytes> noisy;
};

Clip read_clip(const char* path, bool chroma) {
  std::ifstream file(path, std::ios::binary);
  std::string header;
  std::getline(file, header);
  Clip clip;
  const bool known =
      std::sscanf(header.c_str(), "YUV4MPEG2 W%d H%d", &clip.width, &clip.height) == 2;
  if (!known || header.find(" C420") == std::string::npos) return clip;
  const int luma_bytes = clip.width * clip.height;
  const int chroma_bytes = ((clip.width + 1) / 2) * ((clip.height + 1) / 2);
  if (chroma) clip = {(clip.width + 1) / 2, (clip.height + 1) / 2, {}, {}, {}};
  for (std::string line; std::getline(file, line);) {
    Bytes frame(static_cast<size_t>(clip.width * clip.height));
    file.ignore(chroma ? luma_bytes : 0);
    if (!file.read(reinterpret_cast<char*>(frame.data()), clip.width * clip.height)) break;
    file.ignore(chroma ? chroma_bytes : 2 * chroma_bytes);
    clip.clean.push_back(frame);
  }
  return clip;
}

Clip with_noise(Clip clip, const Grain& grain, std::mt19937& random) {
  std::normal_distribution<float> normal(0, grain.sigma / grain.gain());
  clip.grain = grain;
  clip.noisy = clip.clean;
  const auto width = static_cast<size_t>(clip.width);
  for (Bytes& frame : clip.noisy) {
    std::vector<float> noise(frame.size() + 2 * width + 2);
    for (float& value : noise) value = normal(random);
    for (const size_t step : {size_t{1}, width}) {
      for (size_t i = 0; i + 2 * step < noise.size(); ++i)
        noise[i] = noise[i + step] + grain.spread * (noise[i] + noise[i + 2 * step]);
    }
    for (size_t i = 0; i < frame.size(); ++i) {
      frame[i] = static_cast<uint8_t>(
          std::lround(std::clamp(static_cast<float>(frame[i]) + noise[i], 0.0F, 255.0F)));
    }
  }
  return clip;
}

struct Result {
  double psnr = 0;
  double mse = 0;         // Of the last frame,
  live::Outcome outcome;  // as is this.
};

double mean_squared_error(const Bytes& output, const Bytes& clean) {
  int64_t sum = 0;
  for (size_t i = 0; i < clean.size(); ++i) sum += (output[i] - clean[i]) * (output[i] - clean[i]);
  return static_cast<double>(sum) / static_cast<double>(clean.size());
}

// The plane is filtered as a grey picture, but with the coarse scale that it would have in colour.
Result play(const Clip& clip, const live::Tuning& tuning) {
  Geometry geometry;
  const auto width = static_cast<uint32_t>(clip.width);
  if (!describe({sureband::Layout::gray, 8}, width, static_cast<uint32_t>(clip.height), geometry)
           .ok())
    return {};
  live::Shapes shapes(geometry, true);
  shapes.planes[0].has_coarse_scale = true;
  live::PlaneNoise noise;
  noise.sigma = clip.grain.sigma;
  noise.correlation[1] = 2 * clip.grain.spread / clip.grain.gain();
  noise.correlation[2] = clip.grain.spread * clip.grain.spread / clip.grain.gain();
  const live::Tables tables = live::make_tables(noise, 1, tuning);
  live::StripRig rig(geometry, shapes, find_target(nullptr), &tables);

  Result result;
  const size_t frames = clip.clean.size();
  const size_t settled = frames / 3;
  Bytes output(clip.clean[0].size());
  for (size_t t = 0; t < frames; ++t) {
    rig.process({{clip.noisy[t].data()}, {clip.width}}, {{output.data()}, {clip.width}});
    if (t < settled) continue;
    result.mse = mean_squared_error(output, clip.clean[t]);
    result.psnr += 10 * std::log10(255 * 255 / result.mse);
  }
  result.psnr /= static_cast<double>(frames - settled);
  result.outcome = rig.outcome();
  return result;
}

double score(const std::vector<Clip>& clips, const live::Tuning& tuning) {
  double sums[2] = {};
  double counts[2] = {};
  for (const Clip& clip : clips) {
    const bool moves = clip.clean.size() > 1;
    sums[moves] += play(clip, tuning).psnr;
    ++counts[moves];
  }
  return (sums[0] / std::max(counts[0], 1.0) + sums[1] / std::max(counts[1], 1.0)) / 2;
}

struct Constant {
  const char* name;
  float live::Tuning::*member;
};
#define CONSTANT(name) \
  { #name, &live::Tuning::name }
constexpr Constant kConstants[] = {
    CONSTANT(near_radius),  CONSTANT(far_radius),    CONSTANT(radius_power),
    CONSTANT(detail_power), CONSTANT(detail_floor),  CONSTANT(detail_gain),
    CONSTANT(detail_step),  CONSTANT(motion_floor),  CONSTANT(motion_gain),
    CONSTANT(motion_step),  CONSTANT(ageing),        CONSTANT(coarse_radius),
    CONSTANT(coarse_gain),  CONSTANT(search_margin), CONSTANT(search_stiffness)};

// One constant at a time, in ever smaller steps.
live::Tuning descend(const std::vector<Clip>& clips, const live::Tuning& start) {
  live::Tuning best = start;
  double best_score = score(clips, best);
  for (const float step : {1.15F, 1.07F, 1.03F}) {
    for (const Constant& constant : kConstants) {
      for (const float factor : {step, 1 / step}) {
        bool moved = false;
        for (live::Tuning trial = best;; best = trial, moved = true) {
          trial.*constant.member *= factor;
          const double found = score(clips, trial);
          if (found < best_score + 0.001) break;
          best_score = found;
        }
        if (moved) break;
      }
    }
  }
  std::printf("%.3f dB, from %.3f\n", best_score, score(clips, start));
  return best;
}

void judge_sure(const std::vector<Clip>& clips, const live::Tuning& tuning, float sigma) {
  double missing = 0;
  double slope = 0;
  double ratios[2] = {};
  double counts[2] = {};
  for (const Clip& clip : clips) {
    if (clip.grain.sigma != sigma) continue;
    const Result result = play(clip, tuning);
    const bool moves = clip.clean.size() > 1;
    ratios[moves] += result.outcome.mse / result.mse;
    ++counts[moves];
    if (moves) continue;
    missing += result.mse - result.outcome.mse;
    slope += 2 * result.outcome.smoothed * sigma * sigma;
  }
  std::printf(
      "sigma %g: SURE is %.2f of the error of stills, %.2f of clips; the derivative lacks %.3f\n",
      static_cast<double>(sigma), ratios[0] / counts[0], ratios[1] / counts[1], missing / slope);
}

}  // namespace

int main(int argc, char** argv) {
  std::mt19937 random(1);
  std::vector<Clip> clips;
  const bool chroma = argc > 1 && std::string(argv[1]) == "--chroma";
  for (int i = chroma ? 2 : 1; i < argc; ++i) {
    const Clip clip = read_clip(argv[i], chroma);
    if (clip.clean.empty()) {
      std::fprintf(stderr, "%s: not a Y4M file of 8-bit 4:2:0\n", argv[i]);
      return 1;
    }
    for (const Grain& grain : kGrains) clips.push_back(with_noise(clip, grain, random));
  }
  if (clips.empty()) {
    std::fprintf(stderr, "usage: sureband_fit_live [--chroma] CLEAN.y4m...\n");
    return 2;
  }
  const live::Tuning tuning = descend(clips, chroma ? live::kChromaTuning : live::Tuning());
  for (const Constant& constant : kConstants)
    std::printf("%s = %.3g\n", constant.name, static_cast<double>(tuning.*constant.member));
  for (const Grain& grain : kGrains) judge_sure(clips, tuning, grain.sigma);
  return 0;
}
