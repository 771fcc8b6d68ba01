// Decides which frames of a video the meter reads, since that takes about as long as filtering one.
// The filter itself shows when the noise has changed: the grain that it finds moves against the
// level that it was given.
#ifndef SUREBAND_SRC_LIVE_PACE_H_
#define SUREBAND_SRC_LIVE_PACE_H_

#include <cmath>

namespace sureband::detail::live {

class MeterPace {
 public:
  // Whether the next frame can do with the last one's noise.
  [[nodiscard]] bool rests() const { return frames_left_ > 0; }

  // `grain` is Outcome's. While the meter reads, each frame is compared with the one before it, and
  // then with the last that it read.
  void end_frame(float sigma, float grain) {
    const bool steady = is_near(sigma, sigma_) && is_near(grain, grain_);
    const bool rested = rests();
    frames_left_ = !steady ? 0 : rested ? frames_left_ - 1 : kLongestRest;
    if (rested) return;
    sigma_ = sigma;
    grain_ = grain;
  }

 private:
  static constexpr int kLongestRest = 15;

  // An error this small costs under 0.1 dB.
  static bool is_near(float value, float before) {
    return std::abs(value - before) < 0.04F * before;
  }

  int frames_left_ = 0;
  float sigma_ = 0;
  float grain_ = 0;
};

}  // namespace sureband::detail::live

#endif  // SUREBAND_SRC_LIVE_PACE_H_
