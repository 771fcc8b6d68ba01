#include "tests/port/workload.h"

#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <random>

namespace sureband::workload {
namespace {

// Blocks on a ramp, with noise that grows with the level. On a 16-bit scale, and never clipped.
uint32_t noisy_sample(size_t x, size_t y, std::mt19937& random) {
  const auto level = static_cast<uint32_t>(14000 + (x / 24 + y / 16) % 2 * 24000 + y % 64 * 150);
  const uint32_t spread = 2000 + level / 16;
  uint32_t sample = level - 2 * spread;
  for (int i = 0; i < 4; ++i) sample += static_cast<uint32_t>(random() % spread);
  return sample;
}

// `shift` moves the picture to the left by that many samples.
void fill_row(Format format, size_t shift, size_t y, uint8_t* row, size_t bytes,
              std::mt19937& random) {
  const bool is_packed = format.layout >= Layout::rggb_csi2p;
  const size_t step = format.bits == 8 || is_packed ? 1 : format.bits == 32 ? 4 : 2;
  for (size_t x = 0; x < bytes / step; ++x) {
    const uint32_t sample = noisy_sample(x + shift, y, random);
    if (step == 1) {
      row[x] = static_cast<uint8_t>(sample >> 8);
    } else if (step == 2) {
      const uint32_t unused = format.layout == Layout::p010 ? 0 : 16 - format.bits;
      row[2 * x] = static_cast<uint8_t>(sample >> unused);
      row[2 * x + 1] = static_cast<uint8_t>(sample >> unused >> 8);
    } else {
      const float value = static_cast<float>(sample) / 65536;
      std::memcpy(row + 4 * x, &value, sizeof value);
    }
  }
}

}  // namespace

std::vector<Job> jobs(uint32_t width, uint32_t height) {
  std::vector<Job> list;
  const auto add = [&](const char* label, Preset preset, const char* format) -> Config& {
    Config config{width, height};
    config.preset = preset;
    require(parse_format(format, config.format));
    list.push_back({std::string(label) + " " + format, config});
    return list.back().config;
  };
  for (const char* format : {"gray", "gray16le"}) {
    add("fast", Preset::fast, format);
    add("balanced", Preset::balanced, format);
    add("best", Preset::best, format);
    add("direct", Preset::paper, format).paper.engine = Engine::direct;
    add("recursive", Preset::paper, format).paper.engine = Engine::recursive;
  }
  for (const char* format :
       {"nv12", "yuyv422", "yuv420p10le", "p010le", "bgra", "SBGGR10_CSI2P", "grayf32le"}) {
    add("fast", Preset::fast, format);
  }
  add("balanced", Preset::balanced, "rgb24");
  add("balanced", Preset::balanced, "SRGGB12");
  add("previous weights", Preset::fast, "gray").weights = Weights::previous;
  add("given sigma", Preset::balanced, "gray").noise = {NoiseKind::given, 8};
  add("given model", Preset::fast, "gray10le").noise = {NoiseKind::sensor_given, 0, 2, 400, 64};
  static constexpr float kGains[] = {1.4F, 1, 1.3F, 1.5F, 1.1F, 1.6F};
  const Noise shaded{NoiseKind::given, 6, 0, 0, 0, {0, 7, 5}, {kGains, 3, 2}};
  add("shaded", Preset::fast, "nv12").noise = shaded;
  for (const char* format : {"SGRBG10", "nv12"})
    add("defects", Preset::fast, format).remove = {true, true};
  // At a given level, since only then must its bits be the same on every target.
  for (const char* format : {"gray", "nv12", "rgb24"})
    add("live", Preset::live, format).noise = {NoiseKind::given, 8};
  add("live", Preset::live, "SRGGB10").noise = {NoiseKind::sensor_given, 0, 2, 400, 64};
  add("tuned", Preset::paper, "gray").paper.tune = true;
  PaperSettings& cosine = add("raised cosine", Preset::paper, "gray").paper;
  cosine.engine = Engine::recursive;
  cosine.kernel = Kernel::raised_cosine;

  const auto add_video = [&](const char* label, Preset preset, const char* format,
                             const Noise& noise = {}) {
    Config& config = add(label, preset, format);
    config.temporal = true;
    config.noise = noise;
  };
  add_video("live video", Preset::live, "nv12");
  add_video("live video", Preset::live, "SRGGB10");
  add_video("live video, given sigma,", Preset::live, "nv12", {NoiseKind::given, 8});
  add_video("live video, given model,", Preset::live, "SRGGB10",
            {NoiseKind::sensor_given, 0, 2, 400, 64});
  add_video("fast video", Preset::fast, "nv12");
  add_video("fast video", Preset::fast, "SRGGB10");
  add_video("fast video, shaded,", Preset::fast, "rgb24", shaded);
  add_video("balanced video, given sigma,", Preset::balanced, "gray", {NoiseKind::given, 8});
  add_video("best video", Preset::best, "gray");
  return list;
}

void fail(const std::string& reason) {
  std::fprintf(stderr, "%s\n", reason.c_str());
  std::exit(1);  // NOLINT(concurrency-mt-unsafe)
}

void require(Status status) {
  if (!status.ok()) fail(status.message);
}

Rig::Rig(const Config& config) : config_(config) {
  require(query(config, needs_));
  workspace_.resize(needs_.workspace_bytes);
  history_.resize(needs_.history_bytes);
  require(denoiser.init(config, workspace_.data(), workspace_.size(), history_.data(),
                        history_.size()));

  size_t bytes = 0;
  for (uint32_t p = 0; p < needs_.planes; ++p) bytes += needs_.row_bytes[p] * needs_.rows[p];
  input.resize(bytes);
  output.resize(bytes);
  size_t offset = 0;
  for (uint32_t p = 0; p < needs_.planes; offset += needs_.row_bytes[p] * needs_.rows[p], ++p) {
    source.data[p] = &input[offset];
    destination.data[p] = &output[offset];
    source.stride[p] = destination.stride[p] = static_cast<ptrdiff_t>(needs_.row_bytes[p]);
  }
  next_frame();
}

void Rig::next_frame() {
  // Whole pixels of RGB, and whole pairs of chroma or Bayer samples.
  constexpr size_t kSamplesMoved = 6;
  std::mt19937 random(std::mt19937::default_seed + frame_);
  uint8_t* row = input.data();
  for (uint32_t p = 0; p < needs_.planes; ++p) {
    for (size_t y = 0; y < needs_.rows[p]; ++y, row += needs_.row_bytes[p]) {
      const size_t shift = 3 * y < 2 * size_t{needs_.rows[p]} ? 0 : kSamplesMoved * frame_;
      fill_row(config_.format, shift, y, row, needs_.row_bytes[p], random);
    }
  }
  ++frame_;
}

const std::vector<uint8_t>& Rig::run() {
  require(denoiser.process(source, destination));
  return output;
}

const std::vector<uint8_t>& Rig::run_clip() {
  for (int frame = 1; frame < frames_of(config_); ++frame) {
    run();
    next_frame();
  }
  return run();
}

}  // namespace sureband::workload
