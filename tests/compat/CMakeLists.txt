# release-1.0/ holds that release's headers, which are never edited. They come first in the search.
sureband_add_program(sureband_compat released_program.c)
target_include_directories(sureband_compat BEFORE PRIVATE release-1.0)
set_target_properties(sureband_compat PROPERTIES LINKER_LANGUAGE CXX)
add_test(NAME compat COMMAND sureband_compat)
