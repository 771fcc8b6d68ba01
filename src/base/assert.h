// Checks of the core's own bounds, made unless NDEBUG is defined. A trap needs no stdio.
#ifndef SUREBAND_SRC_BASE_ASSERT_H_
#define SUREBAND_SRC_BASE_ASSERT_H_

#ifdef NDEBUG
#define SUREBAND_ASSERT(condition) static_cast<void>(sizeof(condition))
#else
#define SUREBAND_ASSERT(condition) ((condition) ? static_cast<void>(0) : __builtin_trap())
#endif

#endif  // SUREBAND_SRC_BASE_ASSERT_H_
