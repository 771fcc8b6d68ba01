# Each release-* folder holds that release's headers, which are never edited. They come first in
# the search.
function(sureband_add_compat name source release)
  sureband_add_program(sureband_${name} ${source})
  target_include_directories(sureband_${name} BEFORE PRIVATE release-1.${release})
  target_compile_definitions(sureband_${name} PRIVATE RELEASE_MINOR=${release})
  set_target_properties(sureband_${name} PROPERTIES LINKER_LANGUAGE CXX)
  add_test(NAME ${name} COMMAND sureband_${name})
endfunction()

sureband_add_compat(compat_1_0 released_program.c 0)
sureband_add_compat(compat_1_1 released_program.c 1)

# The smallest macro is for the cut-down core that the firmware example builds.
if(SUREBAND_EXAMPLES AND CMAKE_SYSTEM_NAME STREQUAL "Generic")
  sureband_add_compat(compat_small released_firmware.c 1)
  get_target_property(libraries sureband_compat_small LINK_LIBRARIES)
  list(TRANSFORM libraries REPLACE "^sureband::sureband$" sureband_small)
  set_property(TARGET sureband_compat_small PROPERTY LINK_LIBRARIES ${libraries})
endif()
