// On a CPU with a single-precision FPU, counts the calls that emulate double arithmetic. Fits and
// solvers may make some for each frame or band of rows, but no loop over pixels may.
#include <cstdio>

#include "tests/port/workload.h"

namespace {
uint32_t calls = 0;
}

// The linker sends each call here. Operands and results are in core registers, whatever they are.
#define SUREBAND_COUNT(helper)                                               \
  uint64_t real_##helper(uint64_t, uint64_t) asm("__real___aeabi_" #helper); \
  uint64_t wrap_##helper(uint64_t, uint64_t) asm("__wrap___aeabi_" #helper); \
  uint64_t wrap_##helper(uint64_t a, uint64_t b) {                           \
    ++calls;                                                                 \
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

int main() {
  using namespace sureband;
  constexpr uint32_t kHeight = 64;
  constexpr uint32_t kNarrow = 128;
  constexpr uint32_t kWide = 640;
  // A loop over the pixels of one 4:2:0 chroma plane would make four times as many.
  constexpr uint32_t kPixelsPerCall = 16;

  const auto calls_for = [](Config config, uint32_t width) {
    config.width = width;
    workload::Rig rig(config);
    calls = 0;
    rig.run();
    return calls;
  };
  bool holds = true;
  uint32_t total = 0;
  for (const workload::Job& job : workload::jobs(kNarrow, kHeight)) {
    if (job.config.paper.tune) continue;  // It only repeats the other jobs' kernels, many times.
    const uint32_t narrow = calls_for(job.config, kNarrow);
    const uint32_t wide = calls_for(job.config, kWide);
    const bool few = wide <= narrow + (kWide - kNarrow) * kHeight / kPixelsPerCall;
    std::printf("%s: %lu calls, and %lu at five times the width%s\n", job.name.c_str(), narrow,
                wide, few ? "" : ": too many");
    holds = holds && few;
    total += wide;
  }
  if (total == 0) std::puts("No call was counted, so the count is broken.");
  return holds && total > 0 ? 0 : 1;
}
