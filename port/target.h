// The choice of SIMD target. Each denoiser keeps its own, so there is no global to race on.
#ifndef SUREBAND_PORT_TARGET_H_
#define SUREBAND_PORT_TARGET_H_

#include <cstddef>
#include <cstdint>

// The compiler's flags alone choose Helium. It serves the live preset; the others stay scalar.
#ifdef __ARM_FEATURE_MVE
#define SUREBAND_HAS_HELIUM 1
#else
#define SUREBAND_HAS_HELIUM 0
#endif

namespace sureband::detail {

// Vectors are capped at this many floats, and working rows are padded to a multiple of it, so
// that a workspace has the same size on every target.
inline constexpr int kMaxLanes = 16;

struct Target {
  size_t table_index = 0;  // Into the tables that HWY_EXPORT makes.
  const char* name = nullptr;
};

// The index-th target that can run here, fastest first. Its name is null past the last.
Target nth_target(uint32_t index);

// Finds a target by name, in any case, or the fastest for null. A failure has a null name.
Target find_target(const char* name);

}  // namespace sureband::detail

// The version of a function exported with HWY_EXPORT that was compiled for `target`.
#if defined(HWY_COMPILE_ONLY_STATIC) || defined(HWY_COMPILE_ONLY_SCALAR)
#define SUREBAND_DISPATCH(target, function) \
  (static_cast<void>(target), HWY_STATIC_DISPATCH(function))
#else
#define SUREBAND_DISPATCH(target, function) (HWY_DISPATCH_TABLE(function)[(target).table_index])
#endif

#endif  // SUREBAND_PORT_TARGET_H_
