// Runs random videos or pictures against the rule that none comes out worse than it went in.
#include <cmath>
#include <cstdio>
#include <filesystem>
#include <fstream>
#include <map>
#include <stdexcept>

#include "tests/sweep/playback.h"
#include "tests/sweep/verdict.h"

namespace sureband::sweep {
namespace {

constexpr const char* kUsage =
    "Usage: sureband_sweep videos|pictures FIRST_SEED COUNT [TRAIT...] [--all] [--write FOLDER]\n"
    "  TRAIT           Of those seeds, run only the cases with this trait, such as motion=shake.\n"
    "  --all           Print a line for every case, and not only for the spoiled ones.\n"
    "  --write FOLDER  Print each frame's sigma and errors. Write SEED-FRAME.pnm, with the input,\n"
    "                  output and truth side by side, and SEED.raw, the input for the command.\n";

struct Options {
  bool videos = false;
  uint32_t first_seed = 0;
  uint32_t count = 0;
  Traits wanted;
  bool all = false;
  std::filesystem::path folder;
};

Options parse(const std::vector<std::string>& words) {
  const auto number = [](const std::string& word) {
    if (word.empty() || word.size() > 9 || word.find_first_not_of("0123456789") != word.npos)
      throw std::invalid_argument(kUsage);
    return static_cast<uint32_t>(std::stoul(word));
  };
  if (words.size() < 3 || (words[0] != "videos" && words[0] != "pictures"))
    throw std::invalid_argument(kUsage);
  Options options{words[0] == "videos", number(words[1]), number(words[2]), {}, false, {}};
  for (size_t i = 3; i < words.size(); ++i) {
    if (words[i] == "--all") {
      options.all = true;
    } else if (words[i] == "--write" && i + 1 < words.size()) {
      options.folder = words[++i];
    } else if (words[i].find('=') != std::string::npos) {
      options.wanted.push_back(words[i]);
    } else {
      throw std::invalid_argument(kUsage);
    }
  }
  return options;
}

void print_case(uint32_t seed, const Shot& shot, const Verdict& verdict) {
  std::printf("%s seed %u: harm %.1f dB in frame %zu part %zu, gain %.1f dB;",
              verdict.spoiled() ? "SPOILED" : "ok", seed, verdict.harm, verdict.worst_frame,
              verdict.worst_part, verdict.gain.value_or(0));
  if (!verdict.fault.empty()) std::printf(" %s;", verdict.fault.c_str());
  for (const std::string& trait : shot.traits) std::printf(" %s", trait.c_str());
  std::printf(" %ux%u\n", shot.config.width, shot.config.height);
  std::fflush(stdout);
}

void print_frames(const Shot& shot, const Playback& playback, const Verdict& verdict) {
  std::printf("In 8-bit codes: sigma, applied sigma, and each part's RMS error before and after\n");
  for (size_t frame = 0; frame < playback.reports.size(); ++frame) {
    const Report& report = playback.reports[frame];
    std::printf("%3zu %7.2f %7.2f", frame,
                static_cast<double>(report.components[0].sigma / shot.code),
                static_cast<double>(report.applied_sigma[0] / shot.code));
    for (size_t part = 0; part < verdict.before[frame].size(); ++part) {
      std::printf("  | %6.2f %6.2f", std::sqrt(verdict.before[frame][part]),
                  std::sqrt(verdict.after[frame][part]));
    }
    std::printf("\n");
  }
}

// In colour for RGB, and otherwise the first plane alone. The truth's range fills 8 bits.
std::string side_by_side(const std::vector<const Planes*>& versions, bool colour) {
  const Picture& truth = versions.back()->front();
  float low = truth.samples[0];
  float high = low;
  for (const float sample : truth.samples) {
    low = std::fmin(low, sample);
    high = std::fmax(high, sample);
  }
  std::string file = (colour ? "P6 " : "P5 ") + std::to_string(3 * truth.width) + " " +
                     std::to_string(truth.height) + " 255\n";
  for (int y = 0; y < truth.height; ++y) {
    for (const Planes* version : versions) {
      for (int x = 0; x < truth.width; ++x) {
        for (size_t p = 0; p < (colour ? 3 : 1); ++p) {
          const float level = 16 + 224 * ((*version)[p].at(x, y) - low) / (high - low);
          file +=
              static_cast<char>(static_cast<uint8_t>(std::fmin(std::fmax(level, 0.0F), 255.0F)));
        }
      }
    }
  }
  return file;
}

void write_files(const std::string& stem, const Shot& shot, const Playback& playback) {
  const auto write = [](const std::string& path, const std::string& bytes) {
    if (!(std::ofstream(path, std::ios::binary) << bytes << std::flush))
      throw std::runtime_error("cannot write " + path);
  };
  std::string raw;
  for (size_t frame = 0; frame < shot.input.size(); ++frame) {
    const std::vector<uint8_t> bytes = packed(shot.input[frame], shot.config.format);
    raw.append(bytes.begin(), bytes.end());
    write(stem + (frame < 10 ? "-0" : "-") + std::to_string(frame) + ".pnm",
          side_by_side({&shot.input[frame], &playback.output[frame], &shot.truth[frame]},
                       shot.config.format.layout == Layout::rgb));
  }
  write(stem + ".raw", raw);
}

struct Tally {
  int cases = 0;
  int spoiled = 0;
  double worst = -100;
  int noisy_cases = 0;
  double gains = 0;

  void add(const Verdict& verdict) {
    ++cases;
    spoiled += verdict.spoiled() ? 1 : 0;
    worst = std::max(worst, verdict.harm);
    noisy_cases += verdict.gain ? 1 : 0;
    gains += verdict.gain.value_or(0);
  }

  void print(const std::string& name) const {
    std::printf("%-20s %4d of %5d spoiled, worst harm %5.1f dB, mean gain %5.2f dB\n", name.c_str(),
                spoiled, cases, worst, gains / std::max(noisy_cases, 1));
  }
};

bool none_is_spoiled(const Options& options) {
  Tally total;
  std::map<std::string, Tally> by_trait;
  for (uint32_t seed = options.first_seed; seed < options.first_seed + options.count; ++seed) {
    const std::optional<Shot> shot =
        (options.videos ? make_video : make_picture)(seed, options.wanted);
    if (!shot) continue;
    const Playback playback = play(shot->config, shot->input, shot->rows_alone);
    const Verdict verdict = judge(*shot, playback.output);
    total.add(verdict);
    for (const std::string& trait : shot->traits) by_trait[trait].add(verdict);
    if (verdict.spoiled() || options.all || !options.folder.empty())
      print_case(seed, *shot, verdict);
    if (!options.folder.empty()) {
      print_frames(*shot, playback, verdict);
      std::filesystem::create_directories(options.folder);
      write_files(options.folder / std::to_string(seed), *shot, playback);
    }
  }
  if (total.cases == 0) throw std::runtime_error("none of those seeds has all of those traits");
  // With few cases, the figures for each trait say nothing.
  for (const auto& [trait, tally] : by_trait) {
    if (total.cases >= 50) tally.print(trait);
  }
  total.print("all");
  return total.spoiled == 0;
}

}  // namespace
}  // namespace sureband::sweep

int main(int count, char** words) {
  try {
    return none_is_spoiled(sureband::sweep::parse({words + 1, words + count})) ? 0 : 1;
  } catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 2;
  }
}
