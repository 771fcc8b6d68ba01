// Talks to a debugger or an emulator. With neither attached, these calls halt the CPU.
#ifndef SUREBAND_PORT_CORTEX_M_SEMIHOSTING_H_
#define SUREBAND_PORT_CORTEX_M_SEMIHOSTING_H_

#include <cstdint>

namespace semihosting {

inline void call(uint32_t operation, const void* argument) {
  asm volatile("mov r0, %0\n mov r1, %1\n bkpt 0xab"
               :
               : "r"(operation), "r"(argument)
               : "r0", "r1", "memory");
}

inline void print(const char* text) {
  constexpr uint32_t kWriteString = 0x04;
  call(kWriteString, text);
}

[[noreturn]] inline void exit(int status) {
  constexpr uint32_t kExitExtended = 0x20;
  constexpr uint32_t kApplicationExit = 0x20026;
  const uint32_t block[] = {kApplicationExit, static_cast<uint32_t>(status)};
  for (;;) call(kExitExtended, block);
}

}  // namespace semihosting

#endif  // SUREBAND_PORT_CORTEX_M_SEMIHOSTING_H_
