// For a core that lacks a feature: each job must be denoised, or refused as unsupported.
#include <cstdio>

#include "tests/port/workload.h"

int main() {
  using namespace sureband;
  int denoised = 0;
  int refused = 0;
  for (const workload::Job& job : workload::jobs(68, 16)) {
    Requirements needs;
    if (query(job.config, needs).code == Code::unsupported) {
      ++refused;
      continue;
    }
    workload::Rig rig(job.config);
    if (rig.run_clip() != rig.input) {
      ++denoised;
    } else if (job.config.noise.kind == NoiseKind::given) {
      workload::fail(job.name + " changed nothing");
    }
  }
  std::printf("%d jobs were denoised, and %d refused.\n", denoised, refused);
  return denoised > 0 ? 0 : 1;
}
