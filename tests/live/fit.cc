// Usage: sureband_fit_live [--chroma] CLEAN.y4m...
// Fits live::Tuning to the luma, or the Cb, of clean 8-bit clips and stills (clips of one frame)
// under white noise. Stills and clips count for half
// each.
#include <algorithm>
#include <cmath>
#include <cstdio>
#include <fstream>
#include <random>
#include <string>
#include <vector>

#include "src/live/plane.h"

namespace {

using namespace sureband::detail;
using Bytes = std::vector<uint8_t>;

constexpr float kSigmas[] = {3, 10, 25};

struct Clip {
  int width = 0;
  int height = 0;
  float sigma = 0;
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
  if (chroma) clip = {(clip.width + 1) / 2, (clip.height + 1) / 2, 0, {}, {}};
  for (std::string line; std::getline(file, line);) {
    Bytes frame(static_cast<size_t>(clip.width * clip.height));
    file.ignore(chroma ? luma_bytes : 0);
    if (!file.read(reinterpret_cast<char*>(frame.data()), clip.width * clip.height)) break;
    file.ignore(chroma ? chroma_bytes : 2 * chroma_bytes);
    clip.clean.push_back(frame);
  }
  return clip;
}

Clip with_noise(Clip clip, float sigma, std::mt19937& random) {
  std::normal_distribution<float> noise(0, sigma);
  clip.sigma = sigma;
  clip.noisy = clip.clean;
  for (Bytes& frame : clip.noisy) {
    for (uint8_t& sample : frame)
      sample = static_cast<uint8_t>(
          std::lround(std::clamp(static_cast<float>(sample) + noise(random), 0.0F, 255.0F)));
  }
  return clip;
}

struct Result {
  double psnr = 0;
  double mse = 0;         // Of the last frame,
  live::Outcome outcome;  // as is this.
};

// Returns the sum of squared errors.
int64_t filter_frame(const Clip& clip, size_t frame, live::Plane& plane) {
  const int pairs = plane.shape().pairs();
  int64_t error = 0;
  for (int pair = 0; pair < pairs + live::kLagPairs; ++pair) {
    for (int y = 2 * pair; y < std::min(2 * pair + 2, clip.height); ++y)
      std::copy_n(clip.noisy[frame].data() + y * clip.width, clip.width, plane.row(y));
    if (pair < pairs) {
      plane.complete(pair);
      plane.recall(pair);
      plane.find_log_sigmas(pair, nullptr, nullptr);
    }
    plane.advance(pair);
    const int done = 2 * (pair - live::kLagPairs);
    for (int y = std::max(done, 0); y < std::min(done + 2, clip.height); ++y) {
      const uint8_t* const output = plane.row(y);
      const uint8_t* const clean = clip.clean[frame].data() + y * clip.width;
      int sum = 0;
      for (int x = 0; x < clip.width; ++x) sum += (output[x] - clean[x]) * (output[x] - clean[x]);
      error += sum;
    }
  }
  return error;
}

Result play(const Clip& clip, const live::Tuning& tuning) {
  const live::PlaneShape shape{clip.width, clip.height, 1, 1};
  const Target target = find_target(nullptr);
  Arena counter;
  static_cast<void>(live::Plane(shape, target, true, false, counter));
  Bytes workspace(counter.used());
  Bytes history(static_cast<size_t>(shape.pairs() * shape.history_per_pair()));
  Arena arena(workspace.data(), workspace.size());
  live::Plane plane(shape, target, true, false, arena);
  live::PlaneNoise noise;
  noise.sigma = clip.sigma;
  const live::Tables tables = live::make_tables(noise, 1, tuning);

  Result result;
  const size_t frames = clip.clean.size();
  const size_t settled = frames / 3;
  for (size_t t = 0; t < frames; ++t) {
    plane.begin({&tables, history.data(), t > 0, 0, shape.pairs()});
    result.mse = static_cast<double>(filter_frame(clip, t, plane)) / (clip.width * clip.height);
    if (t >= settled) result.psnr += 10 * std::log10(255 * 255 / result.mse);
  }
  result.psnr /= static_cast<double>(frames - settled);
  result.outcome = plane.risk().outcome(tables);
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
    CONSTANT(near_radius),  CONSTANT(far_radius),  CONSTANT(radius_power), CONSTANT(detail_power),
    CONSTANT(detail_floor), CONSTANT(detail_gain), CONSTANT(detail_step),  CONSTANT(motion_floor),
    CONSTANT(motion_gain),  CONSTANT(motion_step), CONSTANT(ageing)};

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
    if (clip.sigma != sigma) continue;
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
    for (const float sigma : kSigmas) clips.push_back(with_noise(clip, sigma, random));
  }
  if (clips.empty()) {
    std::fprintf(stderr, "usage: sureband_fit_live [--chroma] CLEAN.y4m...\n");
    return 2;
  }
  const live::Tuning tuning = descend(clips, chroma ? live::kChromaTuning : live::Tuning());
  for (const Constant& constant : kConstants)
    std::printf("%s = %.3g\n", constant.name, static_cast<double>(tuning.*constant.member));
  for (const float sigma : kSigmas) judge_sure(clips, tuning, sigma);
  return 0;
}
