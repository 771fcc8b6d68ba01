// The library takes one black level and one noise model for a frame. A raw file may state a black
// for each row, column and colour, a model for each colour, and dead pixels. This turns such a
// frame into what an even sensor would have given, and carries the denoiser's changes back.
#ifndef SUREBAND_EXAMPLES_CLI_EVEN_SENSOR_H_
#define SUREBAND_EXAMPLES_CLI_EVEN_SENSOR_H_

#include <array>

#include "examples/cli/frame/frame.h"

namespace sureband::cli {

class EvenSensor {
 public:
  // Returns the frame to denoise, which is `raw` itself if that is even already. With `by_profile`
  // the colours are scaled so that the mean of their noise profiles fits them all.
  Frame& level(Frame& raw, float black_level, bool by_profile);
  // For the same frame, once the result of level() has been denoised.
  void restore(Frame& raw) const;

  // The even frame has 16 bits, so that fractions of the file's codes survive. These convert.
  [[nodiscard]] float scale() const { return static_cast<float>(scale_); }
  [[nodiscard]] Noise to_even(Noise noise) const;
  [[nodiscard]] Report from_even(Report report) const;

 private:
  struct Colour {
    double gain = 1;
    double offset = 0;
  };

  bool match_colours(const SensorTags& tags);
  template <typename Visit>
  void for_each_sample(const Frame& raw, const Visit& visit) const;
  void fill_dead_pixels(const std::vector<bool>& dead, uint32_t step);

  bool active_ = false;
  double black_ = 0;
  double lift_ = 0;  // Added to the black level, so that no colour's offset is negative.
  double scale_ = 1;
  std::array<Colour, 4> colours_{};
  Frame even_;
};

}  // namespace sureband::cli

#endif  // SUREBAND_EXAMPLES_CLI_EVEN_SENSOR_H_
