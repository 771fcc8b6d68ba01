// Searches for the sigma_s and sigma_r with the least SURE, on a coarse grid and then by compass
// search. It proposes one trial at a time and is told the result, so it never sees the picture.
#ifndef SUREBAND_SRC_SURE_TUNER_H_
#define SUREBAND_SRC_SURE_TUNER_H_

#include <optional>

namespace sureband::detail {

struct Trial {
  float sigma_s = 0;
  float range = 0;  // sigma_r over the noise level.
};

class Tuner {
 public:
  static constexpr float kLargestSigmaS = 6;

  // What is given here is not searched.
  struct Pins {
    std::optional<float> sigma_s;
    std::optional<float> range;
  };

  Tuner() = default;
  explicit Tuner(Pins pins);

  [[nodiscard]] bool done() const { return ratio_ < kFinestRatio; }
  // The next to try or, once done, the best.
  [[nodiscard]] Trial trial() const { return done() ? best_ : trial_; }
  void observe(float risk);

 private:
  static constexpr float kFinestRatio = 1.05F;

  [[nodiscard]] Trial on_grid() const;
  [[nodiscard]] Trial beside_best() const;
  void propose();

  Pins pins_;

  Trial trial_{};
  Trial best_{};
  Trial left_behind_{};
  float least_risk_ = 0;
  int tried_ = 0;
  int direction_ = 0;
  int failures_ = 0;
  float ratio_ = 0;  // The ratio between neighbouring trials.
};

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_SURE_TUNER_H_
