if(BUILD_SHARED_LIBS)
  message(FATAL_ERROR "The tests call hidden functions, so they need BUILD_SHARED_LIBS=OFF.")
endif()

option(SUREBAND_SOAK "Run the long soak tests" OFF)
set(SUREBAND_EXPECTED_TARGET "" CACHE STRING "The SIMD target that a one-target build must get")
set(SUREBAND_SVE_BYTES "" CACHE STRING "Vector lengths at which QEMU runs the tests, the main one first")
set(SUREBAND_TEST_FOLDERS "" CACHE STRING "The folders of core tests to build, or empty for all")
set(SUREBAND_PEER_OUTPUTS "" CACHE FILEPATH "Another build's outputs.txt, to compare with")

set(sanitized OFF)
if(CMAKE_CXX_FLAGS MATCHES "-fsanitize=")
  set(sanitized ON)
endif()

set(emulated ${sanitized})
if(CMAKE_CROSSCOMPILING_EMULATOR)
  set(emulated ON)
endif()

# A build for one length of vector fails at any other.
if(SUREBAND_SVE_BYTES)
  list(GET SUREBAND_SVE_BYTES 0 main_length)
  list(APPEND CMAKE_CROSSCOMPILING_EMULATOR -cpu max,sve-default-vector-length=${main_length})
endif()

add_library(sureband_doctest INTERFACE)
add_library(sureband::doctest ALIAS sureband_doctest)
target_compile_definitions(sureband_doctest INTERFACE DOCTEST_CONFIG_SUPER_FAST_ASSERTS
  SUREBAND_TEST_EMULATED=$<BOOL:${emulated}>)
if(CMAKE_SYSTEM_NAME STREQUAL "Generic")
  add_compile_options("$<$<COMPILE_LANGUAGE:CXX>:-fno-exceptions;-fno-rtti;-fno-threadsafe-statics>")
  add_library(sureband_bare_library STATIC port/bare_metal/library.cc)
  target_include_directories(sureband_doctest SYSTEM INTERFACE port/bare_metal)
  add_library(sureband_doctest_main OBJECT port/bare_metal/runner.cc)
  target_include_directories(sureband_doctest_main PRIVATE "${PROJECT_SOURCE_DIR}")
  # doctest compares in a template of its own, where a constant's sign draws no warning.
  target_compile_options(sureband_doctest INTERFACE -Wno-sign-compare)

  sureband_add_program(sureband_runner_test port/bare_metal/runner_test.cc)
  target_link_libraries(sureband_runner_test PRIVATE sureband_doctest_main)
  add_test(NAME runner-can-fail COMMAND sureband_runner_test)
  set_tests_properties(runner-can-fail PROPERTIES WILL_FAIL ON)
  add_test(NAME runner-counts COMMAND sureband_runner_test)
  set_tests_properties(runner-counts PROPERTIES
    PASS_REGULAR_EXPRESSION "cases: 2 . assertions: 5 . failed: 2")
else()
  sureband_find_headers(SUREBAND_DOCTEST_INCLUDE_DIR doctest/doctest.h doctest-dev)
  sureband_use_headers(sureband_doctest "${SUREBAND_DOCTEST_INCLUDE_DIR}" doctest)
  add_library(sureband_doctest_main OBJECT main.cc)
endif()
add_library(sureband::doctest_main ALIAS sureband_doctest_main)
target_link_libraries(sureband_doctest_main PUBLIC sureband::doctest PRIVATE sureband_warnings)

add_library(sureband_workload STATIC port/workload.cc)
target_include_directories(sureband_workload PUBLIC "${PROJECT_SOURCE_DIR}")
target_link_libraries(sureband_workload PUBLIC sureband::sureband PRIVATE sureband_warnings)

# Code that only drives the library is not worth the time that optimising it takes.
file(GLOB drivers main.cc api/*.cc port/*.cc threads/*.cc)
set_source_files_properties(${drivers} PROPERTIES COMPILE_OPTIONS -O0)

# Adds a test that runs `program`: once, or once for each SVE vector length. In the arguments,
# @ stands for a suffix that tells the runs apart. The long suites of whole frames keep to the main
# length; at the others, the kernels' own tests and the comparison of outputs run.
function(sureband_add_run name program)
  set(lengths ${SUREBAND_SVE_BYTES})
  if(NOT lengths)
    set(lengths none)
  elseif(name MATCHES "^(stream|temporal|noise)$")
    list(GET lengths 0 lengths)
  endif()
  foreach(bytes IN LISTS lengths)
    set(suffix "")
    set(command ${program})
    if(SUREBAND_SVE_BYTES)
      set(suffix -${bytes})
      set(command ${CMAKE_CROSSCOMPILING_EMULATOR} -cpu max,sve-default-vector-length=${bytes}
        -E SUREBAND_SVE_BYTES=${bytes} $<TARGET_FILE:${program}>)
    endif()
    string(REPLACE @ "${suffix}" arguments "${ARGN}")
    add_test(NAME ${name}${suffix} COMMAND ${command} ${arguments}
      WORKING_DIRECTORY "${PROJECT_BINARY_DIR}")
    # doctest passes when a filter matches nothing.
    set_tests_properties(${name}${suffix} PROPERTIES
      FAIL_REGULAR_EXPRESSION "test cases: +0 " FIXTURES_SETUP ${name})
  endforeach()
endfunction()

file(GLOB support CONFIGURE_DEPENDS support/*.cc)
add_library(sureband_test_support OBJECT ${support})
target_link_libraries(sureband_test_support
  PUBLIC sureband::internal sureband::doctest sureband_workload PRIVATE sureband_warnings)
# Optimising tests in full takes longer than it saves.
target_compile_options(sureband_test_support PUBLIC -O1)

# Each folder has a program of its own, so that testing one does not compile the others.
add_custom_target(sureband_tests)
foreach(folder stream temporal live defects filter noise sure pixel port api)
  if(SUREBAND_TEST_FOLDERS AND NOT folder IN_LIST SUREBAND_TEST_FOLDERS)
    continue()
  endif()
  set(program sureband_${folder}_tests)
  file(GLOB sources CONFIGURE_DEPENDS ${folder}/*_test.cc ${folder}/twin*.cc)
  sureband_add_program(${program} ${sources})
  target_link_libraries(${program} PRIVATE sureband_test_support sureband::doctest_main)
  add_dependencies(sureband_tests ${program})
  sureband_add_run(${folder} ${program} --test-suite-exclude=soak)
endforeach()
if(SUREBAND_SOAK)
  sureband_add_run(soak sureband_stream_tests --test-suite=soak)
endif()
if(SUREBAND_EXPECTED_TARGET)
  set_property(SOURCE port/target_test.cc PROPERTY COMPILE_DEFINITIONS
    SUREBAND_EXPECTED_TARGET="${SUREBAND_EXPECTED_TARGET}")
endif()

if(SUREBAND_SIMD STREQUAL "dispatch")
  add_executable(sureband_one_target port/one_target.cc "${PROJECT_SOURCE_DIR}/port/target.cc")
  target_include_directories(sureband_one_target PRIVATE "${PROJECT_SOURCE_DIR}")
  target_link_libraries(sureband_one_target PRIVATE hwy::hwy sureband_warnings)
  target_compile_definitions(sureband_one_target PRIVATE
    "HWY_DISABLED_TARGETS=(~(HWY_EMU128|HWY_SCALAR))")
  add_test(NAME one-target COMMAND sureband_one_target)
endif()

# A program of its own, so that ThreadSanitizer's build needs nothing else.
if(TARGET sureband::threads)
  sureband_add_program(sureband_thread_tests threads/thread_pool_test.cc
    threads/usable_cores_test.cc)
  target_link_libraries(sureband_thread_tests PRIVATE
    sureband::threads sureband::doctest_main sureband_workload Threads::Threads)
  # QEMU does not reorder memory as ARM does, and the stream suite splits stills into parts there.
  if(CMAKE_CROSSCOMPILING_EMULATOR)
    set(skipped "--test-case-exclude=*same stills*")
  endif()
  add_test(NAME threads COMMAND sureband_thread_tests ${skipped})
endif()

sureband_add_program(sureband_outputs port/outputs.cc)
target_link_libraries(sureband_outputs PRIVATE sureband_workload)
sureband_add_run(write-outputs sureband_outputs write outputs@.txt)
set(outputs outputs.txt)
if(SUREBAND_SVE_BYTES)
  list(TRANSFORM SUREBAND_SVE_BYTES REPLACE ".+" "outputs-\\0.txt" OUTPUT_VARIABLE outputs)
endif()
if(SUREBAND_PEER_OUTPUTS)
  # Relative, because semihosting has little room for arguments.
  file(RELATIVE_PATH peer "${PROJECT_BINARY_DIR}" "${SUREBAND_PEER_OUTPUTS}")
  list(APPEND outputs "${peer}")
endif()
add_test(NAME targets-agree COMMAND sureband_outputs compare ${outputs}
  WORKING_DIRECTORY "${PROJECT_BINARY_DIR}")
set_tests_properties(targets-agree PROPERTIES FIXTURES_REQUIRED write-outputs)

# Sanitizers add symbols and stack of their own.
if(NOT sanitized)
  add_subdirectory(footprint)
endif()

if(NOT CMAKE_CROSSCOMPILING)
  add_subdirectory(fit)
  add_subdirectory(sweep)
endif()
