if(NOT SUREBAND_TEST_FOLDERS OR "live" IN_LIST SUREBAND_TEST_FOLDERS)
  target_sources(sureband_tests PRIVATE twin.cc twin_motion.cc)
endif()

if(NOT CMAKE_CROSSCOMPILING)
  add_executable(sureband_fit_live EXCLUDE_FROM_ALL fit.cc)
  target_link_libraries(sureband_fit_live PRIVATE
    sureband::sureband sureband::internal sureband_warnings)
endif()
