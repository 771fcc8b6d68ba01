find_package(PkgConfig QUIET)
if(PKG_CONFIG_FOUND)
  pkg_check_modules(SUREBAND_GST QUIET IMPORTED_TARGET GLOBAL gstreamer-video-1.0>=1.18)
endif()
if(NOT SUREBAND_GST_FOUND OR NOT TARGET sureband::threads OR NOT SUREBAND_WITH_ALL_FORMATS)
  message(STATUS "Leaving out the GStreamer element, which needs "
    "libgstreamer-plugins-base1.0-dev, pkg-config, threads and all formats")
  return()
endif()

# GStreamer loads every library in a plug-in folder, so this one has a folder to itself.
add_library(gstsureband MODULE element.cc frame_map.cc video_denoiser.cc)
target_link_libraries(gstsureband PRIVATE
  sureband::sureband sureband::threads PkgConfig::SUREBAND_GST sureband_warnings)
target_compile_definitions(gstsureband PRIVATE SUREBAND_VERSION_TEXT="${PROJECT_VERSION}")
set_target_properties(gstsureband PROPERTIES
  CXX_VISIBILITY_PRESET hidden
  LIBRARY_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/gstreamer-1.0")
if(BUILD_SHARED_LIBS)
  set_target_properties(gstsureband PROPERTIES INSTALL_RPATH "$ORIGIN/..")
endif()

if(SUREBAND_INSTALL)
  install(TARGETS gstsureband LIBRARY DESTINATION "${CMAKE_INSTALL_LIBDIR}/gstreamer-1.0")
endif()
