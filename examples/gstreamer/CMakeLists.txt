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
add_library(gstsureband MODULE
  buffer_layout.cc continuity.cc element.cc frame_map.cc properties.cc stream_format.cc
  video_denoiser.cc)
target_link_libraries(gstsureband PRIVATE
  sureband::sureband sureband::threads PkgConfig::SUREBAND_GST sureband_warnings)
target_compile_definitions(gstsureband PRIVATE SUREBAND_VERSION_TEXT="${PROJECT_VERSION}")
set_target_properties(gstsureband PROPERTIES
  CXX_VISIBILITY_PRESET hidden
  LIBRARY_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/gstreamer-1.0")
if(BUILD_SHARED_LIBS)
  set_target_properties(gstsureband PROPERTIES INSTALL_RPATH "$ORIGIN/..;$ORIGIN/../..")
endif()

if(SUREBAND_INSTALL)
  # Under GStreamer's own prefix, as in the .deb, only its own folder is searched, and on Debian
  # that is a multiarch one. The prefix is not known until the install runs.
  pkg_get_variable(gst_prefix gstreamer-1.0 prefix)
  pkg_get_variable(gst_plugins gstreamer-1.0 pluginsdir)
  file(RELATIVE_PATH gst_plugins "${gst_prefix}" "${gst_plugins}")
  get_filename_component(gst_prefix_name "${gst_prefix}" NAME)
  file(RELATIVE_PATH libdir "${CMAKE_INSTALL_PREFIX}" "${CMAKE_INSTALL_FULL_LIBDIR}")
  install(CODE "
    set(plugins \"${libdir}/gstreamer-1.0\")
    if(CMAKE_INSTALL_PREFIX MATCHES \"/${gst_prefix_name}/?$\")
      set(plugins \"${gst_plugins}\")
    endif()")
  install(TARGETS gstsureband LIBRARY DESTINATION "\${plugins}")
endif()
