/* QEMU's MPS2 AN386 board, with a Cortex-M4. */
MEMORY {
  FLASH (rx) : ORIGIN = 0x00000000, LENGTH = 4M
  RAM (rw) : ORIGIN = 0x21000000, LENGTH = 16M
}
INCLUDE c_library.ld
