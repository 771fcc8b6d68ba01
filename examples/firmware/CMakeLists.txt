# A core of its own, with only what this firmware uses: the fast preset on 8-bit grey.
set(SUREBAND_WITH_PAPER OFF)
set(SUREBAND_WITH_DEFECTS OFF)
set(SUREBAND_WITH_LARGE_PRESETS OFF)
set(SUREBAND_WITH_MOTION OFF)
set(SUREBAND_WITH_ALL_FORMATS OFF)
sureband_add_core(sureband_small)

add_executable(firmware main.cc camera.cc)
sureband_add_startup(firmware "${CMAKE_CURRENT_SOURCE_DIR}/memory.ld")
target_compile_definitions(firmware PRIVATE SUREBAND_BARE_START)
target_compile_options(firmware PRIVATE -fno-exceptions -fno-rtti)
target_link_libraries(firmware PRIVATE sureband_small sureband_warnings)
# No system calls are linked, so any use of the heap or stdio fails to link.
target_link_options(firmware PRIVATE -nostartfiles --specs=nano.specs LINKER:--print-memory-usage)

if(SUREBAND_TESTS)
  add_test(NAME firmware COMMAND firmware)
  add_test(NAME firmware-footprint COMMAND "${PROJECT_SOURCE_DIR}/tests/footprint/check-firmware"
    "${CMAKE_NM}" $<TARGET_FILE:firmware>)
endif()
