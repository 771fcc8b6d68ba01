if(NOT TARGET sureband::threads)
  message(FATAL_ERROR "The sureband command needs threads. Set SUREBAND_COMMAND=OFF to leave it out.")
endif()
find_package(PkgConfig REQUIRED)
sureband_find_headers(SUREBAND_CLI11_INCLUDE_DIR CLI/App.hpp libcli11-dev)
sureband_find_headers(SUREBAND_JSON_INCLUDE_DIR nlohmann/json.hpp nlohmann-json3-dev)
add_library(sureband_cli_headers INTERFACE)
sureband_use_headers(sureband_cli_headers "${SUREBAND_CLI11_INCLUDE_DIR}" CLI)
sureband_use_headers(sureband_cli_headers "${SUREBAND_JSON_INCLUDE_DIR}" nlohmann)

# Frames and the files that hold them. The tests, the fuzzers and the test scene share it.
add_library(sureband_cli_files STATIC EXCLUDE_FROM_ALL
  formats/bmp.cc formats/codec.cc formats/exif.cc formats/file_type.cc
  formats/headerless.cc formats/netpbm_reader.cc formats/netpbm_writer.cc
  formats/tiff/structure.cc formats/y4m.cc
  frame/buffer.cc frame/channels.cc frame/colour_table.cc frame/frame.cc frame/video_colour.cc
  io/frame_files.cc io/input.cc io/job_output.cc io/numbered_name.cc io/output.cc
  io/seekable_output.cc io/signals.cc
  names.cc text.cc)
target_include_directories(sureband_cli_files PUBLIC "${PROJECT_SOURCE_DIR}")
target_compile_definitions(sureband_cli_files PUBLIC _FILE_OFFSET_BITS=64)
target_link_libraries(sureband_cli_files PUBLIC sureband::sureband
  PRIVATE sureband_cli_headers sureband_warnings)

# A codec that is absent is left out, and named when a file needs it.
function(sureband_add_codec name)
  find_package(${name} QUIET)
  target_compile_definitions(sureband_cli_files PUBLIC SUREBAND_HAVE_${name}=$<BOOL:${${name}_FOUND}>)
  if(${name}_FOUND)
    target_sources(sureband_cli_files PRIVATE ${ARGN})
    target_link_libraries(sureband_cli_files PUBLIC ${name}::${name})
  else()
    message(STATUS "The sureband command will not read or write ${name}: its library is absent")
  endif()
endfunction()
sureband_add_codec(PNG formats/png.cc formats/png_chunks.cc)
sureband_add_codec(JPEG formats/jpeg.cc formats/jpeg_markers.cc)
sureband_add_codec(TIFF
  formats/tiff/blocks.cc formats/tiff/description.cc formats/tiff/dng.cc
  formats/tiff/dng_levels.cc formats/tiff/editor.cc formats/tiff/handle.cc
  formats/tiff/lossless_jpeg.cc formats/tiff/lossless_picture.cc formats/tiff/page.cc
  formats/tiff/page_kinds.cc formats/tiff/pages.cc formats/tiff/reader.cc
  formats/tiff/rewriter.cc formats/tiff/samples.cc formats/tiff/writer.cc)

# The same for the libraries that pkg-config describes.
function(sureband_add_modules name modules)
  pkg_check_modules(SUREBAND_${name} QUIET ${modules})
  target_compile_definitions(sureband_cli_files PUBLIC
    SUREBAND_HAVE_${name}=$<BOOL:${SUREBAND_${name}_FOUND}>)
  if(SUREBAND_${name}_FOUND)
    target_sources(sureband_cli_files PRIVATE ${ARGN})
    # Not the other flags: LibRaw's -fopenmp would make Clang ask for a run-time of its own.
    target_include_directories(sureband_cli_files SYSTEM PRIVATE ${SUREBAND_${name}_INCLUDE_DIRS})
    target_link_libraries(sureband_cli_files PRIVATE ${SUREBAND_${name}_LINK_LIBRARIES})
  else()
    message(STATUS "The sureband command will refuse the files that need ${modules}")
  endif()
endfunction()
sureband_add_modules(WEBP "libwebpmux;libwebp" formats/webp.cc)
if(TARGET TIFF::TIFF)
  pkg_check_modules(SUREBAND_PUGIXML REQUIRED QUIET IMPORTED_TARGET GLOBAL pugixml) # For OME-TIFF.
  target_link_libraries(sureband_cli_files PRIVATE PkgConfig::SUREBAND_PUGIXML)
endif()
sureband_add_modules(LIBRAW libraw_r)
# From FFmpeg 5.1.
sureband_add_modules(FFMPEG "libavformat>=59.27;libavcodec;libavutil;libswresample;libswscale"
  formats/video/container.cc formats/video/encoder.cc formats/video/libav.cc
  formats/video/losses.cc formats/video/passengers.cc formats/video/pixels.cc
  formats/video/quality.cc formats/video/reader.cc formats/video/sound.cc
  formats/video/source.cc formats/video/writer.cc)

add_executable(sureband_scene EXCLUDE_FROM_ALL scene/main.cc)
target_link_libraries(sureband_scene PRIVATE sureband_cli_files sureband_warnings)

add_executable(sureband_cli
  even_sensor.cc frame_denoiser.cc frame_noise.cc job.cc main.cc options.cc
  path_check.cc profile_check.cc
  measure/compare.cc measure/progress.cc measure/psnr.cc measure/reference.cc measure/report.cc)
set_target_properties(sureband_cli PROPERTIES OUTPUT_NAME sureband)
target_link_libraries(sureband_cli PRIVATE
  sureband_cli_files sureband_cli_headers sureband::threads sureband_warnings)
# CLI11 and nlohmann-json are slow to optimise, and take no part of the time that matters.
set_source_files_properties(options.cc measure/report.cc formats/tiff/description.cc
  PROPERTIES COMPILE_OPTIONS -O0)

if(SUREBAND_INSTALL)
  if(BUILD_SHARED_LIBS)
    file(RELATIVE_PATH to_libraries "${CMAKE_INSTALL_FULL_BINDIR}" "${CMAKE_INSTALL_FULL_LIBDIR}")
    set_target_properties(sureband_cli PROPERTIES INSTALL_RPATH "$ORIGIN/${to_libraries}")
  endif()
  install(TARGETS sureband_cli RUNTIME)
endif()
