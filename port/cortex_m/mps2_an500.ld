/* QEMU's MPS2 AN500 board, with a Cortex-M7. */
MEMORY {
  FLASH (rx) : ORIGIN = 0x00000000, LENGTH = 4M
  RAM (rw) : ORIGIN = 0x60000000, LENGTH = 16M
}
INCLUDE c_library.ld
