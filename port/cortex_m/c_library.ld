/* For programs that use the C library. Its start-up code moves the stack to the top of the board's
 * largest RAM, which the region RAM must start, and grows a heap from `end` towards it. */
stack_size = 1K;

INCLUDE sections.ld

end = bss_end;
__end__ = bss_end;
