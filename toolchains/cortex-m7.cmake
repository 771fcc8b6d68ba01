# Bare-metal Cortex-M7 with a double-precision FPU.
include("${CMAKE_CURRENT_LIST_DIR}/cmake/SurebandCross.cmake")
sureband_cortex_m(cortex-m7 "-mfpu=fpv5-d16 -mfloat-abi=hard" mps2-an500)
