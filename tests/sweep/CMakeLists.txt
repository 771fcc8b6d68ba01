# Random videos and pictures with a known truth, against the rule that none comes out worse.
add_executable(sureband_sweep codec.cc film.cc grain.cc main.cc pictures.cc playback.cc scenes.cc
  setup.cc verdict.cc videos.cc ../support/leaves.cc ../support/picture.cc)
target_link_libraries(sureband_sweep PRIVATE
  sureband::sureband sureband::internal sureband_warnings)
# Making a case takes as long as denoising it, unless these loops are vectorised.
if(NOT sanitized)
  target_compile_options(sureband_sweep PRIVATE -O3 -fno-trapping-math)
endif()
