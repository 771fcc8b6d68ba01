// Runs the real command from a shell, in a folder that lasts for one test.
#ifndef SUREBAND_TESTS_CLI_SHELL_H_
#define SUREBAND_TESTS_CLI_SHELL_H_

#include <filesystem>
#include <string>

#include "tests/cli/files.h"

namespace sureband::cli::test {

struct Outcome {
  int status = 0;
  std::string out;
  std::string err;
};

class Shell {
 public:
  // The folder starts with clean.pgm and noisy.pgm: 96x96, the second with noise of sigma 15.
  Shell();
  Shell(const Shell&) = delete;
  Shell& operator=(const Shell&) = delete;
  ~Shell();

  [[nodiscard]] Outcome run(const std::string& script) const;
  // Requires success, and returns the standard output.
  std::string succeed(const std::string& script) const;
  // Requires this exit status, and returns the standard error.
  [[nodiscard]] std::string fail(const std::string& script, int status = 1) const;

  void write(const std::string& name, const std::string& bytes) const;
  [[nodiscard]] std::string read(const std::string& name) const;

 private:
  std::filesystem::path root_;
};

// The number after the first "key": in a line of JSON.
double json_field(const std::string& line, const std::string& key);

}  // namespace sureband::cli::test

#endif  // SUREBAND_TESTS_CLI_SHELL_H_
