# Random videos and pictures with a known truth, against the rule that none comes out worse.
add_executable(sureband_sweep codec.cc film.cc grain.cc main.cc pictures.cc playback.cc scenes.cc
  setup.cc verdict.cc videos.cc ../support/leaves.cc ../support/picture.cc)
target_link_libraries(sureband_sweep PRIVATE
  sureband::sureband sureband::internal sureband_warnings)
# Making a case takes as long as denoising it, unless these loops are vectorised.
if(NOT sanitized)
  target_compile_options(sureband_sweep PRIVATE -O3 -fno-trapping-math)
endif()

# The kinds of picture that have no failure among these seeds. Only a kind's own seeds cost time.
foreach(kind photo scan mask photons no-data companded texture)
  add_test(NAME sweep-${kind} COMMAND sureband_sweep pictures 0 200 kind=${kind})
endforeach()

# The same for videos. Scenes whose grain fills the frame still have failures.
set(video_seeds 300)
if(sanitized)
  set(video_seeds 40)
endif()
add_test(NAME sweep-videos-leaves COMMAND sureband_sweep videos 0 ${video_seeds} scene=leaves)
add_test(NAME sweep-videos-smooth COMMAND sureband_sweep videos 0 ${video_seeds} scene=smooth)
add_test(NAME sweep-videos-landscape
  COMMAND sureband_sweep videos 0 ${video_seeds} scene=landscape action=none)
