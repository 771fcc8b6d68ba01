// Gets failures out of libpng and libjpeg, which report their own by longjmp.
#ifndef SUREBAND_EXAMPLES_CLI_FORMATS_LONG_JUMP_H_
#define SUREBAND_EXAMPLES_CLI_FORMATS_LONG_JUMP_H_

#include <array>
#include <csetjmp>
#include <cstring>
#include <exception>
#include <string>

#include "examples/cli/error.h"
#include "examples/cli/io/sink.h"

namespace sureband::cli {

// Throwing from a callback instead would need unwind tables, which C libraries lack on some CPUs.
class LongJump {
 public:
  explicit LongJump(const char* context) : context_(context) {}

  // `calls` must hold nothing that has a destructor while it is inside the codec.
  template <typename Calls>
  void run(const Calls& calls) {
    if (setjmp(target_) != 0) throw Error(std::string(context_) + ": " + message_.data());
    calls();
  }

  [[noreturn]] void fail(const char* message) {
    std::strncpy(message_.data(), message, message_.size() - 1);
    std::longjmp(target_, 1);
  }

 private:
  const char* context_;
  std::jmp_buf target_{};
  std::array<char, 256> message_{};
};

// Writes from inside a codec's callback, and holds any failure until the codec has returned.
class CallbackSink {
 public:
  explicit CallbackSink(Sink& sink) : sink_(sink) {}

  void write(const void* bytes, size_t count) noexcept {
    try {
      if (!failure_) sink_.write(bytes, count);
    } catch (...) {
      failure_ = std::current_exception();
    }
  }

  void throw_if_failed() const {
    if (failure_) std::rethrow_exception(failure_);
  }

 private:
  Sink& sink_;
  std::exception_ptr failure_;
};

}  // namespace sureband::cli

#endif  // SUREBAND_EXAMPLES_CLI_FORMATS_LONG_JUMP_H_
