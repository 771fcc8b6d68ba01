#include "examples/cli/frame/buffer.h"

#include <string>

#include "examples/cli/error.h"

namespace sureband::cli {

void Buffer::resize(size_t bytes) {
  if (bytes > capacity_) {
    constexpr size_t kCacheLine = 64;
    block_.reset();
    size_ = capacity_ = 0;
    void* block = nullptr;
    if (posix_memalign(&block, kCacheLine, bytes) != 0) {
      throw Error("not enough memory: a picture this large needs a block of " +
                  std::to_string((bytes >> 20) + 1) + " MiB");
    }
    block_.reset(static_cast<uint8_t*>(block));
    capacity_ = bytes;
  }
  size_ = bytes;
}

}  // namespace sureband::cli
