// Jobs that between them reach every preset, engine, noise model and family of layouts. Their
// input is made with integers alone, so that it is the same on every CPU.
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

// Both end the program, since bare metal has no exceptions.
[[noreturn]] void fail(const std::string& reason);
void require(Status status);

// A denoiser with its workspace and a noisy frame, whose planes lie back to back.
class Rig {
 public:
  explicit Rig(const Config& config);
  Rig(const Rig&) = delete;
  Rig& operator=(const Rig&) = delete;

  // Denoises the frame, as the next one of a video.
  const std::vector<uint8_t>& run();

  Denoiser denoiser;
  Source source;
  Destination destination;
  std::vector<uint8_t> input;
  std::vector<uint8_t> output;

 private:
  std::vector<uint8_t> workspace_;
};

}  // namespace sureband::workload

#endif  // SUREBAND_TESTS_PORT_WORKLOAD_H_
