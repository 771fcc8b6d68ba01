// Takes a Cortex-M with an FPU from reset to main(). With SUREBAND_BARE_START it does so alone;
// otherwise it hands over to the C library, which adds arguments, stdio and a heap.
#include <cstdint>

#include "port/cortex_m/semihosting.h"

using Handler = void (*)();

// Names from the linker script and the C library, under labels that C++ allows.
extern uint32_t stack_top[], data_in_flash[], data_start[], data_end[], bss_start[], bss_end[];
extern const Handler constructors_start[] asm("__init_array_start");
extern const Handler constructors_end[] asm("__init_array_end");
extern int program() asm("main");
[[noreturn]] extern void start_c_library() asm("_start");

namespace {

void enable_fpu() {
  constexpr uintptr_t kCoprocessorAccess = 0xE000ED88;
  constexpr uint32_t kFullAccessToFpu = 0xFU << 20;
  // NOLINTNEXTLINE(performance-no-int-to-ptr): the register has a fixed address.
  *reinterpret_cast<volatile uint32_t*>(kCoprocessorAccess) |= kFullAccessToFpu;
  asm volatile("dsb\n isb" ::: "memory");
}

[[noreturn]] void fault_handler() {
  semihosting::print("The CPU took a fault.\n");
  semihosting::exit(2);
}

}  // namespace

extern "C" [[noreturn]] void reset_handler() {
  enable_fpu();
  const uint32_t* from = data_in_flash;
  for (uint32_t* word = data_start; word < data_end; ++word) *word = *from++;
  for (uint32_t* word = bss_start; word < bss_end; ++word) *word = 0;
#ifdef SUREBAND_BARE_START
  for (const Handler* next = constructors_start; next < constructors_end; ++next) (*next)();
  semihosting::exit(program());
#else
  start_c_library();
#endif
}

#ifndef SUREBAND_BARE_START
extern char heap_start[] asm("end");
extern char heap_end[];
intptr_t grow_heap(intptr_t bytes) asm("_sbrk");

// The C library's own fails if the stack lies below the heap, as it does on the MPS3.
intptr_t grow_heap(intptr_t bytes) {
  static char* top = heap_start;
  if (bytes > heap_end - top) return -1;
  top += bytes;
  return reinterpret_cast<intptr_t>(top - bytes);
}
#endif

struct VectorTable {
  const uint32_t* initial_stack;
  Handler reset;
  Handler non_maskable_interrupt;
  Handler hard_fault;  // The other faults are disabled at reset, and so end up here.
};

[[gnu::used, gnu::section(".vectors")]] const VectorTable kVectors = {stack_top, reset_handler,
                                                                      fault_handler, fault_handler};
