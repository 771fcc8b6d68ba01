// Counts the test program's allocations. The archive's symbols are checked for malloc separately.
#include <cstdlib>
#include <new>

#include "tests/support/session.h"

namespace {
size_t count = 0;
}

size_t sureband::test::allocations() { return count; }

void* operator new(size_t bytes, const std::nothrow_t& /*tag*/) noexcept {
  ++count;
  return std::malloc(bytes == 0 ? 1 : bytes);
}

void* operator new(size_t bytes) {
  void* const memory = operator new(bytes, std::nothrow);
  if (memory == nullptr) std::abort();
  return memory;
}

void operator delete(void* memory) noexcept { std::free(memory); }
void operator delete(void* memory, size_t /*bytes*/) noexcept { std::free(memory); }
