// On a CPU with a single-precision FPU, counts the calls that emulate double arithmetic. Fits and
// solvers may make some for each frame or band of rows, but no loop over pixels may.
#include <algorithm>
#include <cstdio>

#include "tests/port/workload.h"

namespace {
volatile uint32_t calls = 0;  // The compiler does not see that arithmetic changes it.
}

// The linker sends each call here. Operands and results are in core registers, whatever they are.
#define SUREBAND_COUNT(helper)                                               \
  uint64_t real_##helper(uint64_t, uint64_t) asm("__real___aeabi_" #helper); \
  uint64_t wrap_##helper(uint64_t, uint64_t) asm("__wrap___aeabi_" #helper); \
  uint64_t wrap_##helper(uint64_t a, uint64_t b) {                           \
    calls = calls + 1;                                                       \
    return real_##helper(a, b);                                              \
  }
SUREBAND_COUNT(dadd)
SUREBAND_COUNT(dsub)
SUREBAND_COUNT(dmul)
SUREBAND_COUNT(ddiv)
SUREBAND_COUNT(f2d)
SUREBAND_COUNT(i2d)
SUREBAND_COUNT(ui2d)
SUREBAND_COUNT(d2f)

namespace sureband {
namespace {

// A loop over the pixels of one 4:2:0 chroma plane would make twice as many.
constexpr uint32_t kPixelsPerCall = 8;

bool judge(const std::string& what, uint32_t counted, uint32_t pixels) {
  const bool few = counted <= pixels / kPixelsPerCall;
  std::printf("%s: %d calls for %d pixels%s\n", what.c_str(), static_cast<int>(counted),
              static_cast<int>(pixels), few ? "" : ", too many");
  return few;
}

uint32_t calls_to_denoise(Config config, uint32_t width) {
  config.width = width;
  workload::Rig rig(config);
  calls = 0;
  rig.run_clip();
  return calls;
}

// The noise is given, since the work of a fit varies with the picture.
bool width_adds_few(workload::Job job) {
  constexpr uint32_t kAdded = 96;
  Config& config = job.config;
  const float scale = config.format.bits == 32 ? 1 : static_cast<float>(1U << config.format.bits);
  if (config.noise.kind == NoiseKind::estimated) config.noise = {NoiseKind::given, scale / 32};
  const uint32_t narrow = calls_to_denoise(config, config.width);
  const uint32_t wide = calls_to_denoise(config, config.width + kAdded);
  const auto frames = static_cast<uint32_t>(workload::frames_of(config));
  return judge("widening " + job.name, wide - std::min(narrow, wide),
               kAdded * config.height * frames);
}

bool meter_makes_few(const char* format) {
  Config config{640, 480};
  config.preset = Preset::fast;
  workload::require(parse_format(format, config.format));
  workload::Rig rig(config);
  Report report;
  calls = 0;
  workload::require(rig.denoiser.estimate_noise(rig.source, report));
  return judge(std::string("metering ") + format, calls, config.width * config.height);
}

}  // namespace
}  // namespace sureband

int main() {
  volatile double probe = 3;
  probe = probe * probe;
  bool holds = calls == 1;
  if (!holds) std::puts("A multiplication was not counted.");
  for (const auto& job : sureband::workload::jobs(32, 24)) {
    // Tuning only repeats the other jobs' kernels, many times.
    if (!job.config.paper.tune) holds &= sureband::width_adds_few(job);
  }
  for (const char* format : {"gray", "nv12", "SRGGB10"}) holds &= sureband::meter_makes_few(format);
  return holds ? 0 : 1;
}
