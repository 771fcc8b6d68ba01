add_executable(sureband_probe probe.cc)
target_link_libraries(sureband_probe PRIVATE
  sureband::sureband sureband::internal sureband_warnings)
if(CMAKE_CROSSCOMPILING)
  # QEMU names only the functions of the program itself.
  target_link_options(sureband_probe PRIVATE -static)
endif()

find_package(benchmark CONFIG QUIET)
if(NOT benchmark_FOUND)
  message(STATUS "Leaving out sureband_bench, which needs Google Benchmark for this CPU: "
    "install libbenchmark-dev, or set benchmark_DIR")
  return()
endif()

add_executable(sureband_bench
  main.cc denoisers.cc ffmpeg_peers.cc kernels.cc opencv_peers.cc peak.cc scene.cc)
target_link_libraries(sureband_bench PRIVATE
  sureband::sureband sureband::internal sureband::threads benchmark::benchmark sureband_warnings)
# A cross build is copied to a board together with Google Benchmark's library.
set_target_properties(sureband_bench PROPERTIES BUILD_RPATH "$ORIGIN")

# Debian ships OpenCV's CMake files only with the whole of it, so its parts are found one by one.
find_path(SUREBAND_OPENCV_HEADERS opencv2/photo.hpp PATH_SUFFIXES opencv4)
foreach(part core imgproc photo)
  find_library(SUREBAND_OPENCV_${part} opencv_${part})
  list(APPEND opencv ${SUREBAND_OPENCV_${part}})
endforeach()
if(SUREBAND_OPENCV_HEADERS AND NOT opencv MATCHES NOTFOUND)
  target_include_directories(sureband_bench SYSTEM PRIVATE "${SUREBAND_OPENCV_HEADERS}")
  target_link_libraries(sureband_bench PRIVATE ${opencv})
  target_compile_definitions(sureband_bench PRIVATE SUREBAND_BENCH_OPENCV)
endif()

find_package(PkgConfig QUIET)
if(PKG_CONFIG_FOUND)
  pkg_check_modules(SUREBAND_FFMPEG QUIET IMPORTED_TARGET libavfilter libavutil)
endif()
if(SUREBAND_FFMPEG_FOUND)
  target_link_libraries(sureband_bench PRIVATE PkgConfig::SUREBAND_FFMPEG)
  target_compile_definitions(sureband_bench PRIVATE SUREBAND_BENCH_FFMPEG)
endif()
