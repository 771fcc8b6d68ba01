// A file that appears whole or not at all.
#ifndef SUREBAND_EXAMPLES_CLI_IO_OUTPUT_H_
#define SUREBAND_EXAMPLES_CLI_IO_OUTPUT_H_

#include <string>
#include <string_view>

#include "examples/cli/io/sink.h"

namespace sureband::cli {

// A regular file is written under a temporary name beside it until commit(). Standard output
// ("-"), devices and FIFOs cannot be replaced, and are written directly.
class Output final : public Sink {
 public:
  explicit Output(const std::string& path);
  Output(const Output&) = delete;
  Output& operator=(const Output&) = delete;
  ~Output() override;

  using Sink::write;
  void write(std::string_view bytes) override;
  [[nodiscard]] int seekable_descriptor() const override;

  // Brings out any delayed write error. Several outputs do this before the first is committed.
  void flush();
  void commit();
  [[nodiscard]] bool would_replace() const;
  // As commit(), but an existing file stays, and the result goes beside it. Returns its name.
  std::string commit_without_replacing();

  [[nodiscard]] const std::string& name() const { return name_; }
  [[nodiscard]] bool is_terminal() const;

 private:
  void open_temporary();
  [[noreturn]] void fail(const char* action) const;

  std::string name_;
  std::string target_;     // With symbolic links followed.
  std::string temporary_;  // Empty when writing directly, and once committed.
  int descriptor_ = -1;
};

// Absolute, and with its links followed. Empty if that fails.
std::string resolved_path(const std::string& path);

// Whether two paths lead to one regular file, be it there already or not.
bool same_file(const std::string& first, const std::string& second);

}  // namespace sureband::cli

#endif  // SUREBAND_EXAMPLES_CLI_IO_OUTPUT_H_
