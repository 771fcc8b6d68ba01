# Defines sureband::sureband (the core), sureband::threads (the POSIX pool) and
# sureband::internal (what tests and benchmarks need in order to include the core's own headers).

set(SUREBAND_OPTIMIZATION -O2 CACHE STRING "Optimisation flag of the core, in every build type")

# Raise this whenever a public struct changes, so that a program which was built against the old
# one does not start.
set(sureband_abi 2)

function(sureband_add_library target)
  add_library(${target} ${ARGN})
  target_include_directories(${target} PUBLIC
    $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
    $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
  target_compile_features(${target} PUBLIC cxx_std_17)
  target_compile_options(${target} PRIVATE
    ${SUREBAND_OPTIMIZATION} -fno-exceptions -fno-rtti -ffunction-sections -fdata-sections)
  target_link_libraries(${target} PRIVATE $<BUILD_INTERFACE:sureband_warnings>)
  set_target_properties(${target} PROPERTIES
    CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN ON
    SOVERSION ${sureband_abi})
  if(NOT CMAKE_SYSTEM_NAME STREQUAL "Generic")
    # So that the archive can go into a plug-in.
    set_target_properties(${target} PROPERTIES POSITION_INDEPENDENT_CODE ON)
  endif()
endfunction()

# A copy of the core with the features that the SUREBAND_WITH_* variables now select, and beside
# it the interface target `<target>_internal`.
function(sureband_add_core target)
  add_library(${target}_internal INTERFACE)
  target_include_directories(${target}_internal INTERFACE
    "${PROJECT_SOURCE_DIR}" "${PROJECT_SOURCE_DIR}/include")
  target_link_libraries(${target}_internal INTERFACE sureband::highway)
  foreach(feature FLOAT_PRESETS PAPER LARGE_PRESETS MOTION LIVE_MOTION LIVE_COARSE ALL_FORMATS
      METER DEFECTS)
    target_compile_definitions(${target}_internal INTERFACE
      SUREBAND_WITH_${feature}=$<BOOL:${SUREBAND_WITH_${feature}}>)
  endforeach()
  # Only the multiply-adds that are written out get fused, so that bits do not follow inlining.
  target_compile_options(${target}_internal INTERFACE -ffp-contract=off -fno-math-errno)
  if(CMAKE_CXX_FLAGS MATCHES "-fsanitize=")
    # Instrumenting unrolled and inlined kernels takes minutes a file, and checks nothing more.
    target_compile_definitions(${target}_internal INTERFACE
      SUREBAND_UNROLL= SUREBAND_UNROLL_RUN= SUREBAND_LAMBDA=HWY_ATTR)
  endif()

  file(GLOB_RECURSE sources CONFIGURE_DEPENDS "${PROJECT_SOURCE_DIR}/src/*.cc")
  sureband_add_library(${target} ${sources} "${PROJECT_SOURCE_DIR}/port/target.cc")
  target_compile_options(${target} PRIVATE -Werror=vla -Werror=alloca
    $<$<BOOL:${SUREBAND_TESTS}>:-fstack-usage>)
  if(SUREBAND_GCC_ARM32)
    # Scheduling before registers are allocated starts every load at once, and then spills them.
    set_property(SOURCE "${PROJECT_SOURCE_DIR}/src/live/kernels.cc" PROPERTY
      COMPILE_OPTIONS -fno-schedule-insns)
  endif()
  target_link_libraries(${target} PRIVATE $<BUILD_INTERFACE:${target}_internal>)
  if(SUREBAND_SIMD STREQUAL "dispatch")
    target_link_libraries(${target} PRIVATE hwy::hwy)
  endif()
endfunction()

sureband_add_core(sureband)
add_library(sureband::sureband ALIAS sureband)
add_library(sureband::internal ALIAS sureband_internal)

if(UNIX)
  find_package(Threads)
endif()
if(CMAKE_USE_PTHREADS_INIT)
  sureband_add_library(sureband_threads "${PROJECT_SOURCE_DIR}/port/thread_pool.cc"
    "${PROJECT_SOURCE_DIR}/port/usable_cores.cc")
  target_include_directories(sureband_threads PRIVATE "${PROJECT_SOURCE_DIR}")
  add_library(sureband::threads ALIAS sureband_threads)
  target_link_libraries(sureband_threads PRIVATE Threads::Threads)
  if(BUILD_SHARED_LIBS AND CMAKE_EXECUTABLE_FORMAT STREQUAL "ELF")
    # The standard library's templates are exported whatever the visibility preset says.
    set(exports "${PROJECT_BINARY_DIR}/sureband_threads.map")
    file(CONFIGURE OUTPUT "${exports}" CONTENT "{ global: sureband_*; local: *; };\n")
    target_link_options(sureband_threads PRIVATE "LINKER:--version-script=${exports}")
  endif()
  set_target_properties(sureband_threads PROPERTIES EXPORT_NAME threads)
endif()
