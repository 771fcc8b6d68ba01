/* A small part's memory, at addresses that the emulated board has. The link fails if the image
 * outgrows it, and there is no heap. */
MEMORY {
  FLASH (rx) : ORIGIN = 0x00000000, LENGTH = 96K
  RAM (rw) : ORIGIN = 0x20000000, LENGTH = 128K
}
stack_size = 4K;

INCLUDE sections.ld
