#include "tests/cli/shell.h"

#include <sys/wait.h>

#include <cstdlib>
#include <fstream>
#include <sstream>

namespace sureband::cli::test {

Shell::Shell() {
  std::string pattern = std::filesystem::temp_directory_path() / "sureband-test-XXXXXX";
  REQUIRE(mkdtemp(pattern.data()) != nullptr);
  root_ = pattern;
  std::filesystem::create_directory(root_ / "files");
  const Shape shape = Shape::picture(96, 96, 1, 255);
  write("clean.pgm", encode("pnm", make_frame(shape, 0)));
  write("noisy.pgm", encode("pnm", make_frame(shape, 15)));
}

Shell::~Shell() {
  std::error_code ignored;
  std::filesystem::remove_all(root_, ignored);
}

Outcome Shell::run(const std::string& script) const {
  write("../script", script);
  const std::string command = "cd '" + root_.string() +
                              "/files' && PATH='" SUREBAND_COMMAND_FOLDER
                              "':$PATH bash -eo pipefail ../script </dev/null >../out 2>../err";
  const int status = std::system(command.c_str());
  return {WIFEXITED(status) ? WEXITSTATUS(status) : -1, read("../out"), read("../err")};
}

std::string Shell::succeed(const std::string& script) const {
  const Outcome outcome = run(script);
  INFO(script, "\n", outcome.err);
  REQUIRE(outcome.status == 0);
  return outcome.out;
}

std::string Shell::fail(const std::string& script, int status) const {
  const Outcome outcome = run(script);
  INFO(script, "\n", outcome.err);
  CHECK(outcome.status == status);
  return outcome.err;
}

void Shell::write(const std::string& name, const std::string& bytes) const {
  std::ofstream(root_ / "files" / name, std::ios::binary) << bytes;
}

std::string Shell::read(const std::string& name) const {
  const std::ifstream file(root_ / "files" / name, std::ios::binary);
  REQUIRE_MESSAGE(file.is_open(), name);
  std::ostringstream bytes;
  bytes << file.rdbuf();
  return bytes.str();
}

double json_field(const std::string& line, const std::string& key) {
  const size_t place = line.find('"' + key + "\":");
  REQUIRE_MESSAGE(place != std::string::npos, key, " in ", line);
  return std::stod(line.substr(place + key.size() + 3));
}

}  // namespace sureband::cli::test
