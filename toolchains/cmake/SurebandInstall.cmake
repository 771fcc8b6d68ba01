# Installs the libraries with their CMake and pkg-config descriptions, and sets up CPack.

include(CMakePackageConfigHelpers)

set(libraries sureband)
if(TARGET sureband_threads)
  list(APPEND libraries sureband_threads)
endif()
set(package_dir "${CMAKE_INSTALL_LIBDIR}/cmake/sureband")

install(TARGETS ${libraries} EXPORT sureband-targets)
install(DIRECTORY include/sureband TYPE INCLUDE)
install(EXPORT sureband-targets NAMESPACE sureband:: DESTINATION "${package_dir}")

# An archive leaves its dependencies for the user's program to link; a shared library does not.
set(needs_highway 0)
set(needs_threads 0)
set(pc_core_libs "")
set(pc_threads_libs "")
if(NOT BUILD_SHARED_LIBS)
  set(pc_core_libs -lm)
  if(SUREBAND_SIMD STREQUAL "dispatch")
    set(needs_highway 1)
    set(pc_core_requires libhwy)
  endif()
  if(TARGET sureband_threads)
    set(needs_threads 1)
    set(cxx_runtime ${CMAKE_CXX_IMPLICIT_LINK_LIBRARIES})
    list(FILTER cxx_runtime INCLUDE REGEX "^(std)?c\\+\\+$")
    list(TRANSFORM cxx_runtime PREPEND -l)
    string(JOIN " " pc_threads_libs -pthread ${cxx_runtime})
  endif()
endif()

configure_file("${CMAKE_CURRENT_LIST_DIR}/sureband-config.cmake.in" sureband-config.cmake @ONLY)
write_basic_package_version_file(sureband-config-version.cmake COMPATIBILITY SameMajorVersion)
install(FILES "${PROJECT_BINARY_DIR}/sureband-config.cmake"
  "${PROJECT_BINARY_DIR}/sureband-config-version.cmake" DESTINATION "${package_dir}")

# Paths start from the .pc file, so that it holds wherever the tree is installed or unpacked.
function(sureband_install_pkgconfig name library description requires libs)
  set(pc_dir "${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig")
  file(RELATIVE_PATH to_include "${pc_dir}" "${CMAKE_INSTALL_FULL_INCLUDEDIR}")
  configure_file("${CMAKE_CURRENT_FUNCTION_LIST_DIR}/sureband.pc.in" ${name}.pc @ONLY)
  install(FILES "${PROJECT_BINARY_DIR}/${name}.pc" DESTINATION "${CMAKE_INSTALL_LIBDIR}/pkgconfig")
endfunction()

sureband_install_pkgconfig(sureband sureband "${PROJECT_DESCRIPTION}"
  "${pc_core_requires}" "${pc_core_libs}")
if(TARGET sureband_threads)
  sureband_install_pkgconfig(sureband-threads sureband_threads "POSIX thread pool for sureband"
    sureband "${pc_threads_libs}")
endif()

if(PROJECT_IS_TOP_LEVEL)
  set(CPACK_GENERATOR DEB)
  set(CPACK_PACKAGE_CONTACT "The sureband project" CACHE STRING "Maintainer field of the .deb")
  set(CPACK_STRIP_FILES ON)
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_SECTION graphics)
  if(needs_highway)
    set(CPACK_DEBIAN_PACKAGE_RECOMMENDS libhwy-dev)
  endif()
  if(NOT CMAKE_CROSSCOMPILING)
    set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
  elseif(CMAKE_SYSTEM_PROCESSOR STREQUAL "aarch64")
    set(CPACK_DEBIAN_PACKAGE_ARCHITECTURE arm64)
  elseif(CMAKE_SYSTEM_PROCESSOR MATCHES "^arm")
    set(CPACK_DEBIAN_PACKAGE_ARCHITECTURE armhf)
  endif()
  include(CPack)
endif()
