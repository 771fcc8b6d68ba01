/* For programs that use the C library. Its start-up code moves the stack to where the emulator
 * says, which may be the top of RAM, so the heap stops short of that. */
stack_size = 1K;

INCLUDE sections.ld

end = bss_end;
__end__ = bss_end;
heap_end = ORIGIN(RAM) + LENGTH(RAM) - 512K;
