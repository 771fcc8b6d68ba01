// Jobs that between them reach every preset, engine, noise model and family of layouts, on stills
// and on video. Their input is made with integers alone, so that it is the same on every CPU.
#ifndef SUREBAND_TESTS_PORT_WORKLOAD_H_
#define SUREBAND_TESTS_PORT_WORKLOAD_H_

#include <string>
#include <vector>

#include "sureband/sureband.hpp"

namespace sureband::workload {

struct Job {
  std::string name;
  Config config;
};

std::vector<Job> jobs(uint32_t width, uint32_t height);

// The length of a job's clip. With a history, it is long enough for the noise that is measured
// between frames to be in use.
inline int frames_of(const Config& config) { return config.temporal ? 6 : 1; }

// Both end the program, since bare metal has no exceptions.
[[noreturn]] void fail(const std::string& reason);
void require(Status status);

// A denoiser with its workspace, its history and a noisy frame, whose planes lie back to back.
class Rig {
 public:
  explicit Rig(const Config& config);
  Rig(const Rig&) = delete;
  Rig& operator=(const Rig&) = delete;

  // Replaces the input with the clip's next frame: the noise is new and the lower rows have moved.
  void next_frame();
  // Denoises the input, as the next frame of a video.
  const std::vector<uint8_t>& run();
  // Denoises a clip of frames_of() frames, and returns the last.
  const std::vector<uint8_t>& run_clip();

  Denoiser denoiser;
  Source source;
  Destination destination;
  std::vector<uint8_t> input;
  std::vector<uint8_t> output;

 private:
  Config config_;
  Requirements needs_;
  std::vector<uint8_t> workspace_;
  std::vector<uint8_t> history_;
  uint32_t frame_ = 0;
};

}  // namespace sureband::workload

#endif  // SUREBAND_TESTS_PORT_WORKLOAD_H_
