if(CMAKE_SYSTEM_NAME STREQUAL "Generic")
  set(stack_limit 4096)
else()
  set(stack_limit 16384)
endif()

sureband_add_program(sureband_footprint measure.cc)
target_link_libraries(sureband_footprint PRIVATE sureband_workload)
target_compile_definitions(sureband_footprint PRIVATE SUREBAND_STACK_LIMIT=${stack_limit})
# Lazy binding would add the dynamic loader's stack to the library's.
target_link_options(sureband_footprint PRIVATE $<$<PLATFORM_ID:Linux>:LINKER:-z,now>)
add_custom_target(footprint_programs DEPENDS sureband_footprint
  $<TARGET_NAME_IF_EXISTS:firmware> $<TARGET_NAME_IF_EXISTS:firmware_history>)

set(check_archive "${CMAKE_CURRENT_SOURCE_DIR}/check-archive" "${CMAKE_NM}")
add_test(NAME footprint-stack COMMAND sureband_footprint)
add_test(NAME footprint-symbols COMMAND ${check_archive} $<TARGET_FILE:sureband>)
add_test(NAME footprint-frames COMMAND "${CMAKE_CURRENT_SOURCE_DIR}/check-frames"
  $<TARGET_OBJECTS:sureband> COMMAND_EXPAND_LISTS)

# The symbol check must object to code that does allocate.
add_test(NAME footprint-symbols-can-fail COMMAND ${check_archive} $<TARGET_FILE:sureband_workload>)
set_tests_properties(footprint-symbols-can-fail PROPERTIES
  PASS_REGULAR_EXPRESSION "needs: operator new")

sureband_check_condition(SUREBAND_SOFT_DOUBLE "defined(__arm__) && (__ARM_FP & 8) == 0")
if(SUREBAND_SOFT_DOUBLE)
  sureband_add_program(sureband_soft_double soft_double.cc)
  target_link_libraries(sureband_soft_double PRIVATE sureband_workload)
  foreach(helper dadd dsub dmul ddiv f2d i2d ui2d d2f)
    target_link_options(sureband_soft_double PRIVATE LINKER:--wrap=__aeabi_${helper})
  endforeach()
  add_test(NAME soft-double COMMAND sureband_soft_double)
endif()
