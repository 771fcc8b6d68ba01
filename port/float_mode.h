// Flushes denormals for the life of an object, then gives back the caller's mode and flags.
// Weights and recursions decay through the denormal range, where some CPUs run 100 times slower.
#ifndef SUREBAND_PORT_FLOAT_MODE_H_
#define SUREBAND_PORT_FLOAT_MODE_H_

#include <cstdint>

#ifdef __SSE__
#include <xmmintrin.h>
#endif

namespace sureband::detail {

class KernelFloatMode {
 public:
  KernelFloatMode() : callers_(read()) { write(kMode | (callers_ & kKept)); }
  ~KernelFloatMode() { write(callers_); }
  KernelFloatMode(const KernelFloatMode&) = delete;
  KernelFloatMode& operator=(const KernelFloatMode&) = delete;

 private:
#if defined(__ARM_ARCH_PROFILE) && __ARM_ARCH_PROFILE == 'M'
  // LTPSIZE: on Armv8.1-M, a hardware loop faults unless it stays as it is. On A-profile CPUs the
  // same bits are a vector length, which must be zero.
  static constexpr uint32_t kKept = 7U << 16;
#else
  static constexpr uint32_t kKept = 0;
#endif

  // Each kMode also rounds to nearest and masks every trap.
#if defined(__SSE__)
  using Word = unsigned;
  static constexpr Word kMode = 0x9FC0;
  static Word read() { return _mm_getcsr(); }
  static void write(Word mode) { _mm_setcsr(mode); }
#elif defined(__aarch64__)
  using Word = uint64_t;
  static constexpr Word kMode = Word{1} << 24;
  static Word read() {
    Word mode = 0;
    __asm__ volatile("mrs %0, fpcr" : "=r"(mode));
    return mode;
  }
  static void write(Word mode) { __asm__ volatile("msr fpcr, %0" : : "r"(mode) : "memory"); }
#elif defined(__arm__) && defined(__ARM_FP)
  using Word = uint32_t;
  static constexpr Word kMode = Word{1} << 24;
  static Word read() {
    Word mode = 0;
    __asm__ volatile("vmrs %0, fpscr" : "=r"(mode));
    return mode;
  }
  static void write(Word mode) { __asm__ volatile("vmsr fpscr, %0" : : "r"(mode) : "memory"); }
#else
  using Word = unsigned;
  static constexpr Word kMode = 0;
  static Word read() { return 0; }
  static void write(Word /*mode*/) {}
#endif

  Word callers_;
};

}  // namespace sureband::detail

#endif  // SUREBAND_PORT_FLOAT_MODE_H_
