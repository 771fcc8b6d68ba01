# The tests find `sureband` on their PATH, under the emulator if there is one.
list(JOIN CMAKE_CROSSCOMPILING_EMULATOR " " emulator)
file(GENERATE OUTPUT path/sureband
  CONTENT "#!/bin/sh\nexec ${emulator} '$<TARGET_FILE:sureband_cli>' \"$@\"\n"
  FILE_PERMISSIONS OWNER_READ OWNER_WRITE OWNER_EXECUTE WORLD_READ WORLD_EXECUTE)

file(GLOB sources CONFIGURE_DEPENDS *.cc)
add_executable(sureband_cli_tests ${sources})
add_dependencies(sureband_cli_tests sureband_cli)
target_compile_options(sureband_cli_tests PRIVATE -O0)
target_compile_definitions(sureband_cli_tests PRIVATE
  "SUREBAND_COMMAND_FOLDER=\"${CMAKE_CURRENT_BINARY_DIR}/path\"")
target_link_libraries(sureband_cli_tests PRIVATE
  sureband_cli_files sureband::doctest_main sureband_warnings)

set(suites formats command safety)
if(NOT CMAKE_CROSSCOMPILING)
  list(APPEND suites ffmpeg)
endif()
foreach(suite ${suites})
  add_test(NAME cli_${suite} COMMAND sureband_cli_tests --test-suite=${suite})
  set_tests_properties(cli_${suite} PROPERTIES FAIL_REGULAR_EXPRESSION "test cases: +0 ")
endforeach()

# Other programs' readers judge our files. Debian's Python is the one that has their packages.
find_program(SUREBAND_PYTHON python3 HINTS /usr/bin)
function(sureband_add_python_suite folder)
  add_test(NAME cli_${folder}
    COMMAND "${SUREBAND_PYTHON}" -B -m unittest discover -s "${CMAKE_CURRENT_SOURCE_DIR}/${folder}")
  set_tests_properties(cli_${folder} PROPERTIES FAIL_REGULAR_EXPRESSION "Ran 0 tests"
    ENVIRONMENT "PATH=${CMAKE_CURRENT_BINARY_DIR}/path:$ENV{PATH};OPENBLAS_NUM_THREADS=1")
endfunction()
get_target_property(codecs sureband_cli_files INTERFACE_LINK_LIBRARIES)
if(NOT CMAKE_CROSSCOMPILING AND codecs MATCHES "PNG.*JPEG.*TIFF")
  sureband_add_python_suite(readers)
  if(SUREBAND_FFMPEG_FOUND)
    sureband_add_python_suite(video)
    set_property(TEST cli_video APPEND PROPERTY ENVIRONMENT
      "LSAN_OPTIONS=print_suppressions=0:suppressions='${CMAKE_CURRENT_SOURCE_DIR}/video/leaks.txt'")
  endif()
endif()
