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

void fill_row(Format format, size_t y, uint8_t* row, size_t bytes, std::mt19937& random) {
  const bool is_packed = format.layout >= Layout::rggb_csi2p;
  const size_t step = format.bits == 8 || is_packed ? 1 : format.bits == 32 ? 4 : 2;
  for (size_t x = 0; x < bytes / step; ++x) {
    const uint32_t sample = noisy_sample(x, y, random);
    if (step == 1) {
      row[x] = static_cast<uint8_t>(sample >> 8);
    } else if (step == 2) {
      const uint32_t shift = format.layout == Layout::p010 ? 0 : 16 - format.bits;
      row[2 * x] = static_cast<uint8_t>(sample >> shift);
      row[2 * x + 1] = static_cast<uint8_t>(sample >> shift >> 8);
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
  add("defects", Preset::fast, "SGRBG10").remove = {true, true};
  // At a given level, since only then must its bits be the same on every target.
  for (const char* format : {"gray", "nv12", "rgb24"})
    add("live", Preset::live, format).noise = {NoiseKind::given, 8};
  add("live", Preset::live, "SRGGB10").noise = {NoiseKind::sensor_given, 0, 2, 400, 64};
  add("tuned", Preset::paper, "gray").paper.tune = true;
  PaperSettings& cosine = add("raised cosine", Preset::paper, "gray").paper;
  cosine.engine = Engine::recursive;
  cosine.kernel = Kernel::raised_cosine;
  return list;
}

void fail(const std::string& reason) {
  std::fprintf(stderr, "%s\n", reason.c_str());
  std::exit(1);  // NOLINT(concurrency-mt-unsafe)
}

void require(Status status) {
  if (!status.ok()) fail(status.message);
}

Rig::Rig(const Config& config) {
  Requirements needs;
  require(query(config, needs));
  workspace_.resize(needs.workspace_bytes);
  require(denoiser.init(config, workspace_.data(), workspace_.size()));

  size_t bytes = 0;
  for (uint32_t p = 0; p < needs.planes; ++p) bytes += needs.row_bytes[p] * needs.rows[p];
  input.resize(bytes);
  output.resize(bytes);
  std::mt19937 random;
  size_t offset = 0;
  for (uint32_t p = 0; p < needs.planes; ++p) {
    source.data[p] = &input[offset];
    destination.data[p] = &output[offset];
    source.stride[p] = destination.stride[p] = static_cast<ptrdiff_t>(needs.row_bytes[p]);
    for (size_t y = 0; y < needs.rows[p]; ++y, offset += needs.row_bytes[p]) {
      fill_row(config.format, y, &input[offset], needs.row_bytes[p], random);
    }
  }
}

const std::vector<uint8_t>& Rig::run() {
  require(denoiser.process(source, destination));
  return output;
}

}  // namespace sureband::workload
