// Usage: sureband_probe DENOISER [video]
// Denoises a small frame in one pass for arm_cycles.py to trace, and prints its count of samples.
// With `video` the frame is NV12, and follows another that it has moved from.
#include <cstdio>
#include <cstring>
#include <vector>

#include "tests/bench/configs.h"

// The trace is counted from a call to this until the next.
extern "C" [[gnu::noinline]] void sureband_probe_mark() { asm volatile("" ::: "memory"); }

namespace {

using namespace sureband;

// Stripes, under uniform noise of the benchmark's deviation.
void draw(uint32_t time, std::vector<uint8_t>& samples) {
  uint32_t random = 1 + time;
  for (size_t i = 0; i < samples.size(); ++i) {
    random = random * 1664525 + 1013904223;
    samples[i] = static_cast<uint8_t>(10 + (i + time) / 32 % 2 * 140 + (random >> 16) % 87);
  }
}

Status stream(Denoiser& denoiser, uint32_t height, const Source& source,
              const Destination& destination) {
  Status status;
  for (uint32_t done = 0; done < height && status.ok();) {
    const uint32_t ready = denoiser.rows_ready();
    status = ready > 0 ? denoiser.pull(destination, ready)
                       : denoiser.push(source, denoiser.rows_wanted());
    done += ready;
  }
  return status;
}

Status probe(Config config, bool video) {
  // A trace of the float presets would be too long at the width that live is meant for.
  config.width = config.preset == Preset::live ? 1280 : 320;
  config.height = 192;
  config.temporal = video;
  if (video) config.format.layout = Layout::nv12;
  const size_t pixels = size_t{config.width} * config.height;
  std::vector<uint8_t> input(video ? pixels * 3 / 2 : pixels);
  std::vector<uint8_t> output(input.size());
  const auto stride = static_cast<ptrdiff_t>(config.width);
  const Source source{{input.data(), video ? &input[pixels] : nullptr}, {stride, stride}};
  const Destination destination{{output.data(), video ? &output[pixels] : nullptr},
                                {stride, stride}};

  Requirements needs;
  Status status = query(config, needs);
  std::vector<uint8_t> workspace(needs.workspace_bytes);
  std::vector<uint8_t> history(needs.history_bytes);
  Denoiser denoiser;
  if (status.ok())
    status =
        denoiser.init(config, workspace.data(), workspace.size(), history.data(), history.size());
  for (uint32_t time = 0; time < (video ? 2U : 1U) && status.ok(); ++time) {
    draw(time, input);
    sureband_probe_mark();
    status = video ? denoiser.process(source, destination)
                   : stream(denoiser, config.height, source, destination);
    sureband_probe_mark();
  }
  if (status.ok()) std::printf("%zu\n", input.size());
  return status;
}

}  // namespace

int main(int argc, char** argv) {
  const bool video = argc == 3 && std::strcmp(argv[2], "video") == 0;
  for (const auto& [name, config] : bench::denoiser_configs()) {
    if ((argc != 2 && !video) || name != argv[1]) continue;
    const Status status = probe(config, video);
    if (!status.ok()) std::fprintf(stderr, "%s\n", status.message);
    return status.ok() ? 0 : 1;
  }
  std::fprintf(stderr, "usage: sureband_probe live|fast|balanced|best|direct|recursive [video]\n");
  return 2;
}
