#include "examples/cli/measure/progress.h"

#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <cstdio>

#include "examples/cli/text.h"

namespace sureband::cli {
namespace {

// "1:05" or "2:01:05".
std::string clock_text(double seconds) {
  const auto whole = static_cast<uint32_t>(std::ceil(std::min(seconds, 1e9)));
  const auto two_digits = [](uint32_t number) {
    return std::to_string(100 + number % 60).substr(1);
  };
  const std::string lead = whole < 3600
                               ? std::to_string(whole / 60)
                               : std::to_string(whole / 3600) + ":" + two_digits(whole / 60);
  return lead + ":" + two_digits(whole);
}

}  // namespace

Progress::Progress(bool wanted) : shown_(wanted && isatty(STDERR_FILENO) != 0) {}

Progress::~Progress() {
  if (length_ != 0) draw("");
}

void Progress::update(uint64_t frames, std::optional<double> share_done) {
  constexpr double kSecondsBetweenUpdates = 0.2;
  if (!shown_) return;
  const double seconds = clock_.seconds();
  if (seconds <= next_update_) return;
  next_update_ = seconds + kSecondsBetweenUpdates;
  std::string line;
  if (share_done && *share_done > 0) {
    const double share = std::min(*share_done, 1.0);
    line = fixed(std::floor(100 * share), 0) + "%, " + clock_text(seconds * (1 - share) / share) +
           " left, ";
  }
  draw(line + "frame " + std::to_string(frames) + ", " +
       fixed(static_cast<double>(frames) / seconds, 1) + " fps");
}

void Progress::draw(const std::string& line) {
  std::fprintf(stderr, "\r%-*s\r", static_cast<int>(length_), line.c_str());
  length_ = line.size();
}

void say(const std::string& line) { std::fprintf(stderr, "%s\n", line.c_str()); }

}  // namespace sureband::cli
