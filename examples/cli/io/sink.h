// Where encoded bytes go.
#ifndef SUREBAND_EXAMPLES_CLI_IO_SINK_H_
#define SUREBAND_EXAMPLES_CLI_IO_SINK_H_

#include <cstddef>
#include <string>
#include <string_view>

namespace sureband::cli {

class Sink {
 public:
  virtual ~Sink() = default;

  virtual void write(std::string_view bytes) = 0;
  void write(const void* bytes, size_t count) { write({static_cast<const char*>(bytes), count}); }

  // A descriptor that can be read, written and sought in place of write(), or -1.
  [[nodiscard]] virtual int seekable_descriptor() const { return -1; }
};

class StringSink final : public Sink {
 public:
  void write(std::string_view bytes) override { text_ += bytes; }
  [[nodiscard]] const std::string& text() const { return text_; }

 private:
  std::string text_;
};

}  // namespace sureband::cli

#endif  // SUREBAND_EXAMPLES_CLI_IO_SINK_H_
