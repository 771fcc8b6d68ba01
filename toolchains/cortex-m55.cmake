# Bare-metal Cortex-M55 with Helium and a double-precision FPU.
include("${CMAKE_CURRENT_LIST_DIR}/cmake/SurebandCross.cmake")
sureband_cortex_m(cortex-m55 "-mfloat-abi=hard" mps3-an547)
