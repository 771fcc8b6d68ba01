// A reusable block of memory.
#ifndef SUREBAND_EXAMPLES_CLI_FRAME_BUFFER_H_
#define SUREBAND_EXAMPLES_CLI_FRAME_BUFFER_H_

#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <memory>

namespace sureband::cli {

// Never cleared, so a size that a file only claims costs nothing until the bytes arrive.
class Buffer {
 public:
  // Allocates only to grow, and then loses the contents.
  void resize(size_t bytes);

  [[nodiscard]] uint8_t* data() { return block_.get(); }
  [[nodiscard]] const uint8_t* data() const { return block_.get(); }
  [[nodiscard]] size_t size() const { return size_; }

 private:
  std::unique_ptr<uint8_t, void (*)(void*)> block_{nullptr, std::free};
  size_t size_ = 0;
  size_t capacity_ = 0;
};

}  // namespace sureband::cli

#endif  // SUREBAND_EXAMPLES_CLI_FRAME_BUFFER_H_
