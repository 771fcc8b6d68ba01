#include "examples/cli/measure/progress.h"

#include <unistd.h>

#include <cstdio>

#include "examples/cli/text.h"

namespace sureband::cli {

Progress::Progress(bool wanted) : shown_(wanted && isatty(STDERR_FILENO) != 0) {}

Progress::~Progress() {
  if (length_ != 0) draw("");
}

void Progress::update(uint64_t frames) {
  constexpr double kSecondsBetweenUpdates = 0.2;
  if (!shown_) return;
  const double seconds = clock_.seconds();
  if (seconds <= next_update_) return;
  next_update_ = seconds + kSecondsBetweenUpdates;
  draw("frame " + std::to_string(frames) + ", " + fixed(static_cast<double>(frames) / seconds, 1) +
       " fps");
}

void Progress::draw(const std::string& line) {
  std::fprintf(stderr, "\r%-*s\r", static_cast<int>(length_), line.c_str());
  length_ = line.size();
}

void say(const std::string& line) { std::fprintf(stderr, "%s\n", line.c_str()); }

}  // namespace sureband::cli
