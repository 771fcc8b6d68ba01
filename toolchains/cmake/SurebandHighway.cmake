# Finds Highway and defines sureband::highway, which decides the SIMD targets that get compiled.

# Adds a header-only package to `target` through a folder that holds nothing but a link to it.
# Naming the folder it was found in would hand the host's <stdint.h> to a cross compiler.
function(sureband_use_headers target found_in name)
  set(folder "${PROJECT_BINARY_DIR}/third_party")
  file(MAKE_DIRECTORY "${folder}")
  file(CREATE_LINK "${found_in}/${name}" "${folder}/${name}" SYMBOLIC)
  target_include_directories(${target} SYSTEM INTERFACE "${folder}")
endfunction()

# Looks in the sysroot first. Headers are the same for every CPU, so the host's will also do.
function(sureband_find_headers variable header package)
  find_path(${variable} ${header})
  find_path(${variable} ${header} PATHS /usr/local/include /usr/include NO_CMAKE_FIND_ROOT_PATH)
  if(NOT ${variable})
    message(FATAL_ERROR "${header} was not found. Install ${package}, or set ${variable}.")
  endif()
endfunction()

include(CheckCXXSourceCompiles)

# Whether the compiler, with the present flags, finds a preprocessor condition true.
function(sureband_check_condition variable condition)
  set(CMAKE_REQUIRED_QUIET ON)
  set(CMAKE_REQUIRED_INCLUDES "${PROJECT_BINARY_DIR}/third_party")
  list(JOIN sureband_neon_flags " " CMAKE_REQUIRED_FLAGS)
  set(CMAKE_TRY_COMPILE_TARGET_TYPE STATIC_LIBRARY)
  unset(${variable} CACHE)
  check_cxx_source_compiles("${ARGN}\n#if !(${condition})\n#error\n#endif" ${variable})
endfunction()

# The compiler is asked, since CMAKE_SYSTEM_PROCESSOR is the kernel's: a 32-bit Raspberry Pi OS often
# runs on a 64-bit one.
sureband_check_condition(SUREBAND_X86 "defined(__x86_64__) || defined(__i386__)")
sureband_check_condition(SUREBAND_AARCH64 "defined(__aarch64__)")
if(SUREBAND_X86)
  set(default_simd dispatch)
else()
  set(default_simd static)
endif()
set(SUREBAND_SIMD ${default_simd} CACHE STRING
  "dispatch (chosen at run time; links libhwy), static (what the compiler flags allow) or scalar")
set_property(CACHE SUREBAND_SIMD PROPERTY STRINGS dispatch static scalar)

add_library(sureband_highway INTERFACE)
add_library(sureband::highway ALIAS sureband_highway)

if(SUREBAND_SIMD STREQUAL "dispatch")
  if(NOT TARGET hwy::hwy)
    find_package(hwy 1.0.3 CONFIG QUIET)
  endif()
  if(NOT TARGET hwy::hwy)
    message(FATAL_ERROR "Run-time dispatch needs Highway's library, 1.0.3 or later (libhwy-dev). "
      "Install it, or set SUREBAND_SIMD=static to use its headers alone.")
  endif()
  target_link_libraries(sureband_highway INTERFACE hwy::hwy)
  # Naming the targets to keep gives the same ones with every release of Highway. The others add
  # to build time and size, and differ by instructions that no kernel here uses.
  set(kept "")
  if(SUREBAND_X86)
    set(kept "HWY_AVX3|HWY_AVX2|HWY_SSE4")
  elseif(SUREBAND_AARCH64)
    # The plainest NEON has changed its name and its bit, but is always the highest of those bits.
    set(plain_neon "(HWY_BASELINE_NEON&~(HWY_BASELINE_NEON/2))")
    set(kept "HWY_SVE2_128|HWY_SVE_256|HWY_SVE2|HWY_SVE|${plain_neon}")
  endif()
  if(kept)
    target_compile_definitions(sureband_highway INTERFACE
      "HWY_DISABLED_TARGETS=(~(${kept}|HWY_EMU128|HWY_SCALAR))")
  endif()
elseif(SUREBAND_SIMD MATCHES "^(static|scalar)$")
  sureband_find_headers(SUREBAND_HIGHWAY_INCLUDE_DIR hwy/highway.h libhwy-dev)
  # The headers alone have no package file to state their version. Later ones define it in base.h.
  set(highway_version "")
  foreach(header highway.h base.h)
    file(STRINGS "${SUREBAND_HIGHWAY_INCLUDE_DIR}/hwy/${header}" lines
      REGEX "^#define HWY_(MAJOR|MINOR|PATCH) [0-9]+")
    string(REGEX MATCHALL "[0-9]+" numbers "${lines}")
    list(APPEND highway_version ${numbers})
  endforeach()
  list(JOIN highway_version . highway_version)
  if(NOT highway_version VERSION_GREATER_EQUAL 1.0.3)
    message(FATAL_ERROR "Highway ${highway_version} in ${SUREBAND_HIGHWAY_INCLUDE_DIR} is too old. "
      "Set SUREBAND_HIGHWAY_INCLUDE_DIR to a checkout of 1.0.3 or later.")
  endif()
  sureband_use_headers(sureband_highway "${SUREBAND_HIGHWAY_INCLUDE_DIR}" hwy)
  string(TOUPPER ${SUREBAND_SIMD} only)
  # Highway's debug checks would call into its library.
  target_compile_definitions(sureband_highway INTERFACE
    HWY_COMPILE_ONLY_${only} HWY_IS_DEBUG_BUILD=0)
  # Without this, Highway on ARM Linux adds instruction sets of its own choosing to the flags.
  target_compile_definitions(sureband_highway INTERFACE TOOLCHAIN_MISS_SYS_AUXV_H)
else()
  message(FATAL_ERROR "SUREBAND_SIMD is '${SUREBAND_SIMD}'; use dispatch, static or scalar.")
endif()

# Compilers for 32-bit ARM Linux leave NEON out by default, and Highway cannot add it at run time. So
# a build on such a machine asks the machine, unless the user has named a CPU.
sureband_check_condition(SUREBAND_ARM32_WITHOUT_NEON
  "defined(__linux__) && defined(__ARM_PCS_VFP) && defined(__arm__) && !defined(__ARM_NEON)")
if(SUREBAND_ARM32_WITHOUT_NEON AND SUREBAND_SIMD STREQUAL "static" AND NOT CMAKE_CROSSCOMPILING
    AND NOT "${CMAKE_CXX_COMPILER_ARG1} ${CMAKE_CXX_FLAGS}" MATCHES "-m(arch|cpu)=")
  set(probe "${PROJECT_BINARY_DIR}/arm_hwcaps")
  try_compile(SUREBAND_HAS_HWCAPS "${probe}_build" "${CMAKE_CURRENT_LIST_DIR}/arm_hwcaps.cc"
    COPY_FILE "${probe}")
  execute_process(COMMAND ${CMAKE_CROSSCOMPILING_EMULATOR} "${probe}" OUTPUT_VARIABLE fpu)
  if(fpu)
    message(STATUS "sureband will use this machine's NEON, and so will not run on an ARMv6")
    set(sureband_neon_flags -march=armv7-a -mfpu=${fpu})
    target_compile_options(sureband_highway INTERFACE ${sureband_neon_flags})
  endif()
endif()

sureband_check_condition(SUREBAND_GCC_ARM32 "defined(__arm__) && !defined(__clang__)")
if(SUREBAND_GCC_ARM32)
  # Highway names __fp16, which this compiler knows only when told its format.
  target_compile_options(sureband_highway INTERFACE -mfp16-format=ieee)
  # It also fuses multiply-adds only on seeing a macro that Clang defines and GCC does not.
  sureband_check_condition(SUREBAND_NEON_FMA "defined(__ARM_NEON) && defined(__ARM_FEATURE_FMA)")
  if(SUREBAND_NEON_FMA)
    target_compile_definitions(sureband_highway INTERFACE __ARM_VFPV4__=1)
  endif()
endif()

if(SUREBAND_SIMD STREQUAL "static")
  sureband_check_condition(SUREBAND_HAS_VECTORS "HWY_STATIC_TARGET < HWY_EMU128"
    "#define HWY_COMPILE_ONLY_STATIC\n#include <hwy/detect_targets.h>")
  if(NOT SUREBAND_HAS_VECTORS)
    message(WARNING "The compiler flags enable no vector instructions that Highway can use, so "
      "sureband will be slow. Add the CPU's flags, or set SUREBAND_SIMD=scalar if it has none. "
      "For 32-bit ARM they are -march=armv7-a -mfpu=neon-vfpv4.")
  endif()
endif()
