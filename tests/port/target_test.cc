// Wrong compiler flags give a slower target without any error, so each build states what it
// expects.
#include <doctest/doctest.h>

#include <cstdlib>
#include <string>

#include "tests/port/workload.h"

#if defined(__aarch64__) && defined(__linux__)
#include <sys/auxv.h>
#endif
#ifdef __ARM_FEATURE_SVE
#include <arm_sve.h>
#endif

namespace sureband {
namespace {

std::string available_targets() {
  std::string names;
  for (uint32_t index = 0; simd_target(index) != nullptr; ++index) {
    names.append(index == 0 ? "" : " ").append(simd_target(index));
  }
  return names;
}

#if defined(SUREBAND_EXPECTED_TARGET)
TEST_CASE("the build has the targets that its preset is for") {
  CHECK(available_targets() == SUREBAND_EXPECTED_TARGET);
}
#elif defined(__x86_64__) && !defined(__SSE4_2__) && !defined(HWY_COMPILE_ONLY_STATIC) && \
    !defined(HWY_COMPILE_ONLY_SCALAR)
TEST_CASE("dispatch offers each target that the CPU has, widest first") {
  const bool sse4 = __builtin_cpu_supports("sse4.2") && __builtin_cpu_supports("aes");
  const bool avx2 = sse4 && __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
  const bool avx3 = avx2 && __builtin_cpu_supports("avx512bw");
  std::string expected;
  if (avx3) expected += "AVX3 ";
  if (avx2) expected += "AVX2 ";
  if (sse4) expected += "SSE4 ";
  Config config{16, 16};
  config.simd = "scalar";
  workload::Rig rig(config);
  rig.run();
  CHECK(available_targets() == expected + rig.denoiser.report().simd);
}
#elif defined(__aarch64__) && defined(__linux__) && !defined(__ARM_FEATURE_SVE) && \
    !defined(HWY_COMPILE_ONLY_STATIC) && !defined(HWY_COMPILE_ONLY_SCALAR)
TEST_CASE("dispatch offers SVE if the CPU has it, and then one NEON") {
  const std::string targets = available_targets();
  CAPTURE(targets);
  CHECK(targets.substr(targets.find("NEON")) == "NEON");
  CHECK((targets.find("SVE") == 0) == ((getauxval(AT_HWCAP) & HWCAP_SVE) != 0));
}
#endif

#ifdef __ARM_FEATURE_SVE
TEST_CASE("the emulator gives the vector length that was asked of it") {
  if (const char* bytes = std::getenv("SUREBAND_SVE_BYTES"))
    CHECK(svcntb() == std::strtoul(bytes, nullptr, 10));
}
#endif

TEST_CASE("a denoiser runs on the target that it is given, or else on the first") {
  CAPTURE(available_targets());
  Config config{16, 16};
  const auto target_used = [&] {
    workload::Rig rig(config);
    rig.run();
    return std::string(rig.denoiser.report().simd);
  };
  CHECK(target_used() == std::string(simd_target(0)));
  for (uint32_t index = 0; (config.simd = simd_target(index)) != nullptr; ++index) {
    CHECK(target_used() == std::string(config.simd));
  }
}

}  // namespace
}  // namespace sureband
