# The meter and the presets, as a module that the fitting programs load.
add_library(sureband_meter_bridge MODULE EXCLUDE_FROM_ALL bridge.cc recipe_bridge.cc)
target_link_libraries(sureband_meter_bridge PRIVATE
  sureband::sureband sureband::internal sureband_warnings)
set_target_properties(sureband_meter_bridge PROPERTIES
  PREFIX "" LIBRARY_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}")
