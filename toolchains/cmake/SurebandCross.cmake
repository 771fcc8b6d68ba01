# What the toolchain files share. Each sets CMAKE_SYSTEM_*, and then calls sureband_cross().
#
#   SUREBAND_TOOLCHAIN_PREFIX  what comes before "g++", such as /opt/sdk/bin/aarch64-poky-linux-
#   CMAKE_SYSROOT              the board's root folder, with its headers and libraries

list(APPEND CMAKE_TRY_COMPILE_PLATFORM_VARIABLES SUREBAND_TOOLCHAIN_PREFIX)
get_filename_component(sureband_toolchains "${CMAKE_CURRENT_LIST_DIR}" DIRECTORY)

macro(sureband_cross triple flags)
  set(SUREBAND_TOOLCHAIN_PREFIX ${triple}- CACHE STRING "What comes before the compiler's name")
  set(CMAKE_C_COMPILER ${SUREBAND_TOOLCHAIN_PREFIX}gcc)
  set(CMAKE_CXX_COMPILER ${SUREBAND_TOOLCHAIN_PREFIX}g++)
  set(CMAKE_C_FLAGS_INIT "${flags}")
  set(CMAKE_CXX_FLAGS_INIT "${flags}")

  if(CMAKE_SYSROOT)
    set(sureband_root "${CMAKE_SYSROOT}")
    set(ENV{PKG_CONFIG_SYSROOT_DIR} "${sureband_root}")
  else()
    set(sureband_root /usr/${triple})
    list(APPEND CMAKE_FIND_ROOT_PATH "${sureband_root}")
  endif()
  # Keeps the host's libraries out of every search.
  set(CMAKE_FIND_ROOT_PATH_MODE_PROGRAM NEVER)
  set(CMAKE_FIND_ROOT_PATH_MODE_LIBRARY ONLY)
  set(CMAKE_FIND_ROOT_PATH_MODE_INCLUDE ONLY)
  set(CMAKE_FIND_ROOT_PATH_MODE_PACKAGE ONLY)
  set(sureband_pkgconfig lib usr/lib usr/lib64 usr/lib/${triple} usr/share)
  list(TRANSFORM sureband_pkgconfig REPLACE ".+" "${sureband_root}/\\0/pkgconfig")
  list(JOIN sureband_pkgconfig ":" sureband_pkgconfig)
  set(ENV{PKG_CONFIG_LIBDIR} "${sureband_pkgconfig}")
endmacro()

# All that a bare-metal toolchain file needs. `board` is the QEMU machine that runs the tests.
macro(sureband_cortex_m cpu flags board)
  set(CMAKE_SYSTEM_NAME Generic)
  set(CMAKE_SYSTEM_PROCESSOR ${cpu})
  sureband_cross(arm-none-eabi "-mcpu=${cpu} -mthumb ${flags}")
  # No program links without a board's start-up code.
  set(CMAKE_TRY_COMPILE_TARGET_TYPE STATIC_LIBRARY)
  set(SUREBAND_BOARD ${board})
  set(CMAKE_CROSSCOMPILING_EMULATOR "${sureband_toolchains}/qemu-cortex-m" ${board})
  set(SUREBAND_SIMD scalar CACHE STRING "Highway has no vectors for Cortex-M")
endmacro()
