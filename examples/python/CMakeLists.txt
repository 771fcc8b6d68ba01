# The one shared library in the Python package: the core and the thread pool. setup.py runs this.
cmake_minimum_required(VERSION 3.21)
set(CMAKE_BUILD_TYPE Release CACHE STRING "")
set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG" CACHE STRING "")
project(sureband_python LANGUAGES C CXX)

set(SUREBAND_CORE "${PROJECT_SOURCE_DIR}/../.." CACHE PATH "The sources of the core")
if(sureband_ROOT)
  find_package(sureband REQUIRED NO_DEFAULT_PATH PATHS "${sureband_ROOT}")
else()
  add_subdirectory("${SUREBAND_CORE}" core EXCLUDE_FROM_ALL)
endif()
get_target_property(type sureband::sureband TYPE)
if(NOT type STREQUAL "STATIC_LIBRARY")
  message(FATAL_ERROR "The Python package needs sureband's static libraries, not shared ones.")
endif()

# No code here calls the archives, so the linker must be told to keep all of them.
file(CONFIGURE OUTPUT empty.cc CONTENT "")
add_library(sureband_python MODULE "${PROJECT_BINARY_DIR}/empty.cc")
target_link_libraries(sureband_python PRIVATE
  -Wl,--whole-archive sureband::sureband sureband::threads -Wl,--no-whole-archive)
target_link_options(sureband_python PRIVATE LINKER:--gc-sections LINKER:-Bsymbolic)
set_target_properties(sureband_python PROPERTIES OUTPUT_NAME sureband INSTALL_RPATH "$ORIGIN")
install(TARGETS sureband_python LIBRARY DESTINATION .)

# Run-time dispatch links Highway's library, which the wheel then carries, with its licence.
install(CODE [[
  file(GET_RUNTIME_DEPENDENCIES MODULES "$<TARGET_FILE:sureband_python>"
    RESOLVED_DEPENDENCIES_VAR highway PRE_INCLUDE_REGEXES "^libhwy" PRE_EXCLUDE_REGEXES ".*")
  if(highway)
    get_filename_component(name "${highway}" NAME)
    file(REAL_PATH "${highway}" library)
    file(INSTALL "${library}" DESTINATION "${CMAKE_INSTALL_PREFIX}" RENAME "${name}")
    file(GLOB licences /usr/share/doc/libhwy1*/copyright) # Debian 13 calls it libhwy1t64.
    if(licences)
      list(GET licences 0 licence)
      file(REAL_PATH "${licence}" licence)
      file(INSTALL "${licence}" DESTINATION "${CMAKE_INSTALL_PREFIX}" RENAME libhwy.copyright)
    else()
      message(WARNING "Highway's licence was not found. Add it to the wheel before you pass that on.")
    endif()
  endif()
]])
