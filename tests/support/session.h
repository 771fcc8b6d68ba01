// Drives the public interface for tests.
#ifndef SUREBAND_TESTS_SUPPORT_SESSION_H_
#define SUREBAND_TESTS_SUPPORT_SESSION_H_

#include "tests/pixel/frames.h"
#include "tests/support/picture.h"

namespace sureband::test {

using pixel_test::Frame;
using pixel_test::kEmulated;
using pixel_test::Site;

// A denoiser in a workspace of exactly the stated size, which starts dirty and unaligned and has
// a guard on each side. So has its history.
class Session {
 public:
  explicit Session(const Config& config, uint8_t dirt = 0xFF);
  Session(const Session&) = delete;
  Session& operator=(const Session&) = delete;
  ~Session();

  Frame process(Frame input);
  // Pushes and pulls in place, at most `chunk` rows at a time or, for 0, a random number.
  Frame stream(Frame frame, uint32_t chunk);
  // Through the config's own one-plane format.
  Picture process(const Picture& input) { return to_picture(process(to_frame(input))); }
  Picture stream(const Picture& input) { return to_picture(stream(to_frame(input), 5)); }
  Report estimate(const Picture& input);

  [[nodiscard]] ComponentReport luma() const { return denoiser.report().components[0]; }

  Denoiser denoiser;
  Requirements needs;

 private:
  [[nodiscard]] Frame to_frame(const Picture& picture) const;
  static Picture to_picture(Frame frame);

  Config config_;
  uint8_t dirt_;
  std::vector<uint8_t> memory_;
  std::vector<uint8_t> history_;
};

// Sets the size from the picture.
Picture denoise(Config config, const Picture& input);

// Float grey. A negative sigma has it estimated.
Config grey(Preset preset, float sigma = -1, int width = 0, int height = 0);
Config sized(Config config, const Picture& picture);

// Every preset, and the paper's with each engine and kernel, for noise of that sigma.
std::vector<Config> every_filter(float sigma);
// The same on every SIMD target.
std::vector<Config> every_filter_and_target(float sigma);
std::string label(const Config& config);

// A noisy scene in every component.
Frame noisy_frame(const char* format, int width, int height, uint32_t seed,
                  const pixel_test::Placement& placement = {});
float full_scale(const Frame& frame);

// Calls to operator new so far.
size_t allocations();

}  // namespace sureband::test

#endif  // SUREBAND_TESTS_SUPPORT_SESSION_H_
