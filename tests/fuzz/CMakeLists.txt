# The asan preset builds this folder.
if(NOT CMAKE_CXX_COMPILER_ID MATCHES "Clang" OR NOT TARGET sureband_cli_files)
  message(FATAL_ERROR "SUREBAND_FUZZ needs Clang and SUREBAND_COMMAND; use tests/fuzz/run.")
endif()

function(sureband_add_harness name source)
  add_executable(sureband_fuzz_${name} ${source})
  target_link_libraries(sureband_fuzz_${name} PRIVATE sureband_cli_files sureband_warnings)
  target_compile_options(sureband_fuzz_${name} PRIVATE -fsanitize=fuzzer-no-link)
  target_link_options(sureband_fuzz_${name} PRIVATE -fsanitize=fuzzer)
  target_compile_definitions(sureband_fuzz_${name} PRIVATE "SUREBAND_FUZZ_TYPES=\"${ARGN}\"")
endfunction()

sureband_add_harness(api api_fuzz.cc)
sureband_add_harness(values values_fuzz.cc)
sureband_add_harness(netpbm files_fuzz.cc pnm,pfm)
sureband_add_harness(y4m files_fuzz.cc y4m)
sureband_add_harness(pictures files_fuzz.cc png,jpeg,bmp)
sureband_add_harness(tiff files_fuzz.cc tiff,dng)

add_executable(sureband_fuzz_seeds seeds.cc)
target_link_libraries(sureband_fuzz_seeds PRIVATE sureband_cli_files sureband_warnings)

target_compile_options(sureband_cli_files PRIVATE -fsanitize=fuzzer-no-link)
# Tracing each comparison finds a parser's magic words, but only slows the filters' loops.
target_compile_options(sureband PRIVATE -fsanitize=fuzzer-no-link -fno-sanitize-coverage=trace-cmp)
target_compile_options(sureband_fuzz_api PRIVATE -fno-sanitize=fuzzer-no-link)
