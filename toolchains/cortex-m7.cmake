# Bare-metal Cortex-M7 with a double-precision FPU.
include("${CMAKE_CURRENT_LIST_DIR}/cmake/SurebandCross.cmake")
set(CMAKE_SYSTEM_NAME Generic)
set(CMAKE_SYSTEM_PROCESSOR cortex-m7)
sureband_cross(arm-none-eabi "-mcpu=cortex-m7 -mthumb -mfpu=fpv5-d16 -mfloat-abi=hard")
# No program links without a board's start-up code.
set(CMAKE_TRY_COMPILE_TARGET_TYPE STATIC_LIBRARY)
set(CMAKE_CROSSCOMPILING_EMULATOR "${CMAKE_CURRENT_LIST_DIR}/qemu-cortex-m7")
set(SUREBAND_SIMD scalar CACHE STRING "This CPU has no float vectors")
