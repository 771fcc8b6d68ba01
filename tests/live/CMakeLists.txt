if(NOT SUREBAND_TEST_FOLDERS OR "live" IN_LIST SUREBAND_TEST_FOLDERS)
  target_sources(sureband_tests PRIVATE twin.cc twin_motion.cc)
endif()
