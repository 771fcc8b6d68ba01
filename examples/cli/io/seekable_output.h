// An output that can be written in any order. A pipe gets a copy of the finished file.
#ifndef SUREBAND_EXAMPLES_CLI_IO_SEEKABLE_OUTPUT_H_
#define SUREBAND_EXAMPLES_CLI_IO_SEEKABLE_OUTPUT_H_

#include <cstdint>
#include <cstdio>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "examples/cli/io/sink.h"

namespace sureband::cli {

class SeekableOutput {
 public:
  SeekableOutput(Sink& sink, std::string name);

  [[nodiscard]] int descriptor() const { return descriptor_; }
  void write_at(uint64_t offset, std::string_view bytes);
  // Returns 0 at the end.
  size_t read_at(uint64_t offset, uint8_t* destination, size_t count) const;
  void clear(uint64_t offset, uint64_t bytes);
  // Cuts the file to `size`, if that is given.
  void finish(std::optional<uint64_t> size = std::nullopt);

 private:
  [[noreturn]] void fail() const;

  Sink& sink_;
  std::string name_;
  int descriptor_;
  std::unique_ptr<std::FILE, int (*)(std::FILE*)> spool_{nullptr, std::fclose};
};

}  // namespace sureband::cli

#endif  // SUREBAND_EXAMPLES_CLI_IO_SEEKABLE_OUTPUT_H_
