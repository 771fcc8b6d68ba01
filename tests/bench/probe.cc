// Usage: sureband_probe fast|balanced|best|direct|recursive
// Denoises a small frame in one pass for arm_cycles.py to trace, and prints its pixel count.
#include <cstdio>
#include <vector>

#include "tests/bench/configs.h"

// The trace is counted from a call to this until the next.
extern "C" [[gnu::noinline]] void sureband_probe_mark() { asm volatile("" ::: "memory"); }

int main(int argc, char** argv) {
  using namespace sureband;
  for (auto [name, config] : bench::denoiser_configs()) {
    if (argc != 2 || name != argv[1]) continue;
    config.width = 320;
    config.height = 192;
    std::vector<uint8_t> input(size_t{config.width} * config.height);
    uint32_t random = 1;
    for (size_t i = 0; i < input.size(); ++i) {
      random = random * 1664525 + 1013904223;
      // Stripes, under uniform noise of the benchmark's deviation.
      input[i] = static_cast<uint8_t>(10 + i / 32 % 2 * 140 + (random >> 16) % 87);
    }
    std::vector<uint8_t> output(input.size());
    const auto stride = static_cast<ptrdiff_t>(config.width);

    Requirements needs;
    Status status = query(config, needs);
    std::vector<uint8_t> workspace(needs.workspace_bytes);
    Denoiser denoiser;
    if (status.ok()) status = denoiser.init(config, workspace.data(), workspace.size());
    sureband_probe_mark();
    for (uint32_t done = 0; done < config.height && status.ok();) {
      const uint32_t ready = denoiser.rows_ready();
      status = ready > 0 ? denoiser.pull({{output.data()}, {stride}}, ready)
                         : denoiser.push({{input.data()}, {stride}}, denoiser.rows_wanted());
      done += ready;
    }
    sureband_probe_mark();
    if (status.ok()) return std::printf("%zu\n", input.size()) > 0 ? 0 : 1;
    std::fprintf(stderr, "%s\n", status.message);
    return 1;
  }
  std::fprintf(stderr, "usage: sureband_probe fast|balanced|best|direct|recursive\n");
  return 2;
}
