if(NOT TARGET gstsureband OR CMAKE_CROSSCOMPILING)
  return()
endif()

find_package(PkgConfig REQUIRED)
pkg_check_modules(SUREBAND_GST_CHECK REQUIRED IMPORTED_TARGET gstreamer-check-1.0)

add_executable(sureband_gstreamer_tests
  clip.cc buffer_layout_test.cc element_test.cc launch_test.cc live_test.cc)
target_include_directories(sureband_gstreamer_tests PRIVATE "${PROJECT_SOURCE_DIR}")
target_link_libraries(sureband_gstreamer_tests PRIVATE
  sureband::sureband sureband::doctest_main PkgConfig::SUREBAND_GST PkgConfig::SUREBAND_GST_CHECK
  sureband_warnings)
add_dependencies(sureband_gstreamer_tests gstsureband)

# The pipelines need gstreamer1.0-tools and gstreamer1.0-plugins-base.
add_test(NAME gstreamer COMMAND sureband_gstreamer_tests)
set_tests_properties(gstreamer PROPERTIES TIMEOUT 300 ENVIRONMENT
  "GST_PLUGIN_PATH_1_0=${PROJECT_BINARY_DIR}/gstreamer-1.0;GST_REGISTRY_1_0=${CMAKE_CURRENT_BINARY_DIR}/registry.bin;G_DEBUG=fatal-criticals;LC_ALL=C")
