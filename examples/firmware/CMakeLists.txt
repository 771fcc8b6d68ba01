# A core of its own, with only what this firmware uses: the live preset on 8-bit grey, at a noise
# level that the firmware knows.
foreach(feature FLOAT_PRESETS PAPER LARGE_PRESETS MOTION LIVE_MOTION LIVE_COARSE ALL_FORMATS
    DEFECTS METER)
  set(SUREBAND_WITH_${feature} OFF)
endforeach()
sureband_add_core(sureband_small)

function(add_firmware name width height temporal ram_kib)
  add_executable(${name} main.cc camera.cc)
  configure_file(memory.ld.in ${name}.ld @ONLY)
  sureband_add_startup(${name} "${CMAKE_CURRENT_BINARY_DIR}/${name}.ld")
  target_compile_definitions(${name} PRIVATE SUREBAND_BARE_START
    CAMERA_WIDTH=${width} CAMERA_HEIGHT=${height} FIRMWARE_TEMPORAL=${temporal})
  target_compile_options(${name} PRIVATE -fno-exceptions -fno-rtti)
  target_link_libraries(${name} PRIVATE sureband_small sureband_warnings)
  # No system calls are linked, so any use of the heap or stdio fails to link.
  target_link_options(${name} PRIVATE -nostartfiles --specs=nano.specs LINKER:--print-memory-usage)

  if(SUREBAND_TESTS)
    add_test(NAME ${name} COMMAND ${name})
    add_test(NAME ${name}-footprint COMMAND "${PROJECT_SOURCE_DIR}/tests/footprint/check-firmware"
      "${CMAKE_NM}" $<TARGET_FILE:${name}> 48 ${ram_kib})
  endif()
endfunction()

add_firmware(firmware 640 480 false 32)
add_firmware(firmware_history 320 240 true 128)
