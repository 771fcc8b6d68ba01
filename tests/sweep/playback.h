// Runs a shot through the library's public interface.
#ifndef SUREBAND_TESTS_SWEEP_PLAYBACK_H_
#define SUREBAND_TESTS_SWEEP_PLAYBACK_H_

#include "tests/sweep/shot.h"

namespace sureband::sweep {

struct Playback {
  std::vector<Planes> output;
  std::vector<Report> reports;
};

// Throws std::runtime_error if the library refuses a call.
Playback play(const Config& config, const std::vector<Planes>& input, bool rows_alone);

// The frame as it lies in memory, or in a headerless file.
std::vector<uint8_t> packed(const Planes& frame, const Format& format);

}  // namespace sureband::sweep

#endif  // SUREBAND_TESTS_SWEEP_PLAYBACK_H_
