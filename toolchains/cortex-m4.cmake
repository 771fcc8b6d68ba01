# Bare-metal Cortex-M4 with a single-precision FPU.
include("${CMAKE_CURRENT_LIST_DIR}/cmake/SurebandCross.cmake")
sureband_cortex_m(cortex-m4 "-mfpu=fpv4-sp-d16 -mfloat-abi=hard" mps2-an386)
