// The source of the tests' random numbers.
#ifndef SUREBAND_TESTS_SUPPORT_SCRAMBLE_H_
#define SUREBAND_TESTS_SUPPORT_SCRAMBLE_H_

#include <cstdint>

namespace sureband::pixel_test {

// Scatters the bits of a counter; the same on every platform.
constexpr uint32_t scramble(uint32_t value) {
  value = (value ^ (value >> 16)) * 0x45D9F3BU;
  value = (value ^ (value >> 16)) * 0x45D9F3BU;
  return value ^ (value >> 16);
}

}  // namespace sureband::pixel_test

#endif  // SUREBAND_TESTS_SUPPORT_SCRAMBLE_H_
