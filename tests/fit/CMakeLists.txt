# The programs that fit the core's constants. Each is built when it is asked for by name.
foreach(name live temporal)
  add_executable(sureband_fit_${name} EXCLUDE_FROM_ALL ${name}.cc)
  target_link_libraries(sureband_fit_${name} PRIVATE
    sureband::sureband sureband::internal sureband_warnings)
endforeach()

# The meter and the presets, as a module that the fitting programs load.
add_library(sureband_meter_bridge MODULE EXCLUDE_FROM_ALL
  meter/bridge.cc meter/recipe_bridge.cc)
target_link_libraries(sureband_meter_bridge PRIVATE
  sureband::sureband sureband::internal sureband_warnings)
set_target_properties(sureband_meter_bridge PROPERTIES
  PREFIX "" LIBRARY_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}")
