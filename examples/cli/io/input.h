// Bytes from a file, a pipe or memory.
#ifndef SUREBAND_EXAMPLES_CLI_IO_INPUT_H_
#define SUREBAND_EXAMPLES_CLI_IO_INPUT_H_

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace sureband::cli {

class Input {
 public:
  static constexpr int kEnd = -1;

  // "-" is standard input.
  explicit Input(const std::string& path);
  // The bytes must outlive the result.
  static Input from_memory(std::string_view bytes) { return {-1, bytes}; }

  Input(const Input&) = delete;
  Input& operator=(const Input&) = delete;
  ~Input();

  // The next `count` bytes, left unread; fewer only at the end. Valid until the next call.
  std::string_view peek(size_t count);
  int peek_byte();
  int get();
  void skip(size_t peeked_bytes) { ahead_.remove_prefix(peeked_bytes); }

  // Reads straight into `destination`. Returns less than `count` only at the end.
  size_t read(uint8_t* destination, size_t count);

  // The same, but it waits only for the first byte.
  size_t read_some(uint8_t* destination, size_t count);

  // All that is left, valid for as long as this object.
  std::string_view peek_rest();
  std::string_view read_rest();

  // Unknown for pipes and devices.
  [[nodiscard]] std::optional<uint64_t> remaining() const;
  [[nodiscard]] bool can_seek() const { return descriptor_ >= 0 && remaining(); }
  void seek_from_end(uint64_t bytes);

  // From now on, a signal to stop ends a pipe or a device as if its bytes had run out.
  void end_on_signal() const;

 private:
  Input(int descriptor, std::string_view bytes) : descriptor_(descriptor), ahead_(bytes) {}
  size_t read_once(void* destination, size_t count) const;

  int descriptor_;
  std::string buffer_;
  std::string_view ahead_;  // Fetched but not yet consumed.
  void* mapping_ = nullptr;
  size_t mapping_bytes_ = 0;
};

}  // namespace sureband::cli

#endif  // SUREBAND_EXAMPLES_CLI_IO_INPUT_H_
