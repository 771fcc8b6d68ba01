sureband_add_program(whole_frame whole_frame.cc)
sureband_add_program(row_bands row_bands.c)
sureband_add_program(video video.c)

if(SUREBAND_TESTS)
  add_test(NAME example-whole-frame COMMAND whole_frame)
  add_test(NAME example-row-bands COMMAND row_bands)
  add_test(NAME example-video COMMAND video)
endif()
