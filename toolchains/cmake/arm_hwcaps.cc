// Prints the best -mfpu that this 32-bit ARM machine can run, or nothing if it has no NEON.
#include <sys/auxv.h>

#include <cstdio>

int main() {
  const unsigned long features = getauxval(AT_HWCAP);
  if ((features & HWCAP_ARM_NEON) != 0)
    std::fputs((features & HWCAP_ARM_VFPv4) != 0 ? "neon-vfpv4" : "neon", stdout);
}
