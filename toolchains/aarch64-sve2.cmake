# 64-bit ARM Linux with SVE2, at any vector length.
include("${CMAKE_CURRENT_LIST_DIR}/cmake/SurebandCross.cmake")
set(CMAKE_SYSTEM_NAME Linux)
set(CMAKE_SYSTEM_PROCESSOR aarch64)
sureband_cross(aarch64-linux-gnu "-march=armv8.5-a+sve2")
set(CMAKE_CROSSCOMPILING_EMULATOR qemu-aarch64 -L "${sureband_root}" -cpu max)
