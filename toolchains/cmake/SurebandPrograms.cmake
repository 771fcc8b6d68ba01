# Helpers for the tests and examples, which also run on the emulated Cortex-M7.

# Gives a program the start-up code in port/ and the memory map in `script`.
function(sureband_add_startup target script)
  set(port "${PROJECT_SOURCE_DIR}/port/cortex_m")
  target_sources(${target} PRIVATE "${port}/startup.cc")
  target_include_directories(${target} PRIVATE "${PROJECT_SOURCE_DIR}")
  target_link_options(${target} PRIVATE "-L${port}" "-T${script}" LINKER:--gc-sections)
  set_target_properties(${target} PROPERTIES LINK_DEPENDS "${script};${port}/sections.ld")
endfunction()

# A program that links the core and has the whole C and C++ libraries.
function(sureband_add_program target)
  add_executable(${target} ${ARGN})
  target_link_libraries(${target} PRIVATE sureband::sureband sureband_warnings)
  if(CMAKE_SYSTEM_NAME STREQUAL "Generic")
    sureband_add_startup(${target} "${PROJECT_SOURCE_DIR}/port/cortex_m/mps2_an500.ld")
    target_link_options(${target} PRIVATE --specs=rdimon.specs)
  endif()
endfunction()
