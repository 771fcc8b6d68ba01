// The few parts of libstdc++ that its headers leave to the compiled library and that tests need.
#include <cstdio>
#include <cstdlib>
#include <functional>
#include <new>
#include <string>

namespace {

[[noreturn]] void stop(const char* reason) {
  std::printf("The C++ library would throw: %s\n", reason);
  std::exit(1);
}

}  // namespace

// These are weak, so that a test can count allocations.
[[gnu::weak]] void* operator new(size_t bytes) {
  void* const memory = std::malloc(bytes == 0 ? 1 : bytes);
  if (memory == nullptr) stop("out of memory");
  return memory;
}
[[gnu::weak]] void operator delete(void* memory) noexcept { std::free(memory); }
[[gnu::weak]] void operator delete(void* memory, size_t /*bytes*/) noexcept { std::free(memory); }

// NOLINTBEGIN: the library chose these names.
namespace std {

const nothrow_t nothrow{};

void __throw_bad_alloc() { stop("out of memory"); }
void __throw_bad_array_new_length() { stop("too long an array"); }
void __throw_bad_function_call() { stop("an empty function"); }
void __throw_length_error(const char* where) { stop(where); }
void __throw_logic_error(const char* where) { stop(where); }
void __throw_out_of_range(const char* where) { stop(where); }
void __throw_out_of_range_fmt(const char* where, ...) { stop(where); }

template class allocator<char>;
template class basic_string<char>;

}  // namespace std
// NOLINTEND
