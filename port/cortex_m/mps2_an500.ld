/* The whole of QEMU's MPS2 AN500 board, for programs that use the C library. Its start-up code
 * moves the stack to the top of this RAM, and grows a heap from `end` towards it. */
MEMORY {
  FLASH (rx) : ORIGIN = 0x00000000, LENGTH = 4M
  RAM (rw) : ORIGIN = 0x60000000, LENGTH = 16M
}
stack_size = 1K;

INCLUDE sections.ld

end = bss_end;
__end__ = bss_end;
