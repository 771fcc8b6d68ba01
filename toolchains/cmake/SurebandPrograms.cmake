# Helpers for the tests and examples, which also run on emulated Cortex-M boards.

# Gives a program the start-up code in port/ and the memory map in `script`.
function(sureband_add_startup target script)
  set(port "${PROJECT_SOURCE_DIR}/port/cortex_m")
  target_sources(${target} PRIVATE "${port}/startup.cc")
  target_include_directories(${target} PRIVATE "${PROJECT_SOURCE_DIR}")
  target_link_options(${target} PRIVATE "-L${port}" "-T${script}" LINKER:--gc-sections)
  # The compiler always links libstdc++, of which only the headers are needed. These are empty.
  set(stand_ins "${PROJECT_BINARY_DIR}/no_libstdc++")
  foreach(name libstdc++.a libstdc++_nano.a)
    file(CONFIGURE OUTPUT "${stand_ins}/${name}" CONTENT "!<arch>\n")
  endforeach()
  target_link_options(${target} PRIVATE "-L${stand_ins}")
  set_target_properties(${target} PROPERTIES LINK_DEPENDS "${script};${port}/sections.ld;${port}/c_library.ld")
endfunction()

# A program that links the core and has the C library. On bare metal, of the C++ library it has
# what the headers hold and the little that sureband_bare_library adds.
function(sureband_add_program target)
  add_executable(${target} ${ARGN})
  target_link_libraries(${target} PRIVATE sureband::sureband sureband_warnings)
  if(CMAKE_SYSTEM_NAME STREQUAL "Generic")
    string(REPLACE - _ board ${SUREBAND_BOARD})
    sureband_add_startup(${target} "${PROJECT_SOURCE_DIR}/port/cortex_m/${board}.ld")
    target_link_libraries(${target} PRIVATE sureband_bare_library)
    target_link_options(${target} PRIVATE --specs=rdimon.specs)
  endif()
endfunction()
