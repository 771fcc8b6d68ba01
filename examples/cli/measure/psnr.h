// The error of frames against clean ones.
#ifndef SUREBAND_EXAMPLES_CLI_MEASURE_PSNR_H_
#define SUREBAND_EXAMPLES_CLI_MEASURE_PSNR_H_

#include "examples/cli/frame/frame.h"

namespace sureband::cli {

// Over the finite colour samples of any number of frames, with white as 1.
class SquaredError {
 public:
  SquaredError() = default;
  // The layouts and depths may differ, but not the sizes or the kinds of colour.
  SquaredError(const Frame& frame, const Frame& clean);

  SquaredError& operator+=(const SquaredError& other);

  [[nodiscard]] double mean() const { return count_ == 0 ? 0 : sum_ / count_; }
  // In dB, and infinite if there is no error. The peak is white, or a brighter clean float.
  [[nodiscard]] double psnr() const;

 private:
  double sum_ = 0;
  double count_ = 0;
  double peak_ = 1;
};

struct Scores {
  SquaredError before;
  SquaredError after;
};

}  // namespace sureband::cli

#endif  // SUREBAND_EXAMPLES_CLI_MEASURE_PSNR_H_
