// The clock, and a line on a terminal that shows how a stream is going.
#ifndef SUREBAND_EXAMPLES_CLI_MEASURE_PROGRESS_H_
#define SUREBAND_EXAMPLES_CLI_MEASURE_PROGRESS_H_

#include <chrono>
#include <cstdint>
#include <optional>
#include <string>

namespace sureband::cli {

class Stopwatch {
 public:
  [[nodiscard]] double seconds() const {
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
  }

 private:
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

class Progress {
 public:
  // Shows nothing unless standard error is a terminal.
  explicit Progress(bool wanted);
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;
  ~Progress();

  void update(uint64_t frames, std::optional<double> share_done);

 private:
  void draw(const std::string& line);

  bool shown_;
  Stopwatch clock_;
  double next_update_ = 0;
  size_t length_ = 0;
};

// A line on standard error.
void say(const std::string& line);

}  // namespace sureband::cli

#endif  // SUREBAND_EXAMPLES_CLI_MEASURE_PROGRESS_H_
