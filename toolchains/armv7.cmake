# 32-bit ARM Linux with NEON and fused multiply-add, from Cortex-A7 up.
include("${CMAKE_CURRENT_LIST_DIR}/cmake/SurebandCross.cmake")
set(CMAKE_SYSTEM_NAME Linux)
set(CMAKE_SYSTEM_PROCESSOR armv7l)
sureband_cross(arm-linux-gnueabihf "-march=armv7-a -mfpu=neon-vfpv4")
set(CMAKE_CROSSCOMPILING_EMULATOR qemu-arm -L "${sureband_root}" -cpu cortex-a7)
