/* QEMU's MPS3 AN547 board, with a Cortex-M55. The memory at 0 is too small for a test program. */
MEMORY {
  ITCM (rx) : ORIGIN = 0x00000000, LENGTH = 512K
  FLASH (rx) : ORIGIN = 0x01000000, LENGTH = 2M
  RAM (rw) : ORIGIN = 0x60000000, LENGTH = 16M
}
SECTIONS {
  .vectors : { KEEP(*(.vectors)) } > ITCM
}
INCLUDE c_library.ld
