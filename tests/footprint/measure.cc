// Prints the stack that the library reaches.
// Kernels are called through pointers, which the compiler's own stack figures cannot follow.
#include <algorithm>
#include <cstdio>

#include "tests/port/workload.h"

namespace {

using namespace sureband;

constexpr size_t kPaintedBytes = 65536;
constexpr uint8_t kPaint = 0xC7;

// Paints the stack just below the caller's frame, and says where the paint starts.
[[gnu::noinline]] void paint_stack(volatile uintptr_t& lowest) {
  volatile uint8_t area[kPaintedBytes];
  for (volatile uint8_t& byte : area) byte = kPaint;
  lowest = reinterpret_cast<uintptr_t>(area);
}

template <typename Call>
[[gnu::noinline]] Status call_in_own_frame(const Call& call) {
  return call();
}

template <typename Call>
[[gnu::noinline]] size_t stack_used_by(const Call& call) {
  volatile uintptr_t lowest = 0;
  paint_stack(lowest);
  const Status status = call_in_own_frame(call);
  // NOLINTNEXTLINE(performance-no-int-to-ptr): no object lives there any more.
  const auto* area = reinterpret_cast<const volatile uint8_t*>(lowest);
  size_t untouched = 0;
  while (untouched < kPaintedBytes && area[untouched] == kPaint) ++untouched;
  workload::require(status);
  // Up to a variable of this frame, so that the count errs on the high side.
  return reinterpret_cast<uintptr_t>(&lowest) - (lowest + untouched);
}

size_t peak_stack(const Config& config) {
  workload::Rig rig(config);
  Requirements needs;
  Report report;
  size_t peak = stack_used_by([&] { return query(config, needs); });
  std::vector<uint8_t> workspace(needs.workspace_bytes);
  std::vector<uint8_t> history(needs.history_bytes);
  Denoiser denoiser;
  const auto measure = [&](const auto& call) { peak = std::max(peak, stack_used_by(call)); };
  measure([&] {
    return denoiser.init(config, workspace.data(), workspace.size(), history.data(),
                         history.size());
  });
  for (int frame = 0; frame < workload::frames_of(config); ++frame, rig.next_frame()) {
    measure([&] { return denoiser.process(rig.source, rig.destination); });
  }
  measure([&] { return denoiser.estimate_noise(rig.source, report); });
  measure([&] { return denoiser.set_noise(config.noise); });
  return peak;
}

}  // namespace

int main() {
  size_t peak = 0;
  for (const workload::Job& job : workload::jobs(48, 40)) {
    const size_t used = peak_stack(job.config);
    if (used > SUREBAND_STACK_LIMIT)
      std::printf("%s needs %d bytes of stack\n", job.name.c_str(), static_cast<int>(used));
    peak = std::max(peak, used);
  }
  std::printf("simd %s\nstack %d\n", simd_target(0), static_cast<int>(peak));
  return peak <= SUREBAND_STACK_LIMIT ? 0 : 1;
}
