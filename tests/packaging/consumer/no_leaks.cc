// Compiles only if the library's own flags, macros and include folders stay its own.
#include <sureband/sureband.hpp>

#if !defined(__cpp_exceptions) || !defined(__cpp_rtti) || defined(__NO_MATH_ERRNO__)
#error "a compiler flag leaked"
#endif
#if defined(SUREBAND_WITH_PAPER) || defined(HWY_COMPILE_ONLY_STATIC) || \
    defined(HWY_COMPILE_ONLY_SCALAR) || defined(HWY_DISABLED_TARGETS)
#error "a macro leaked"
#endif
#if __has_include(<port/target.h>)
#error "an include folder leaked"
#endif

#include <cstdio>

int main() { return std::puts(sureband::simd_target(0)) < 0 ? 1 : 0; }
