#include "examples/cli/measure/psnr.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include "examples/cli/error.h"
#include "examples/cli/frame/channels.h"

namespace sureband::cli {

SquaredError::SquaredError(const Frame& frame, const Frame& clean) {
  const std::vector<Channel> ours = colour_channels(frame);
  const std::vector<Channel> theirs = colour_channels(clean);
  const auto same_size = [](const Channel& a, const Channel& b) {
    return a.width() == b.width() && a.height() == b.height();
  };
  if (frame.shape().is_yuv() != clean.shape().is_yuv() ||
      !std::equal(ours.begin(), ours.end(), theirs.begin(), theirs.end(), same_size)) {
    throw Error("--reference does not match the input in size or colour: it is " +
                clean.shape().description() + ", against " + frame.shape().description());
  }
  for (size_t c = 0; c < ours.size(); ++c) {
    for (uint32_t y = 0; y < ours[c].height(); ++y) {
      for (uint32_t x = 0; x < ours[c].width(); ++x) {
        const double truth = theirs[c].level(x, y);
        const double error = ours[c].level(x, y) - truth;
        if (!std::isfinite(error)) continue;
        sum_ += error * error;
        count_ += 1;
        peak_ = std::max(peak_, truth);
      }
    }
  }
}

SquaredError& SquaredError::operator+=(const SquaredError& other) {
  sum_ += other.sum_;
  count_ += other.count_;
  peak_ = std::max(peak_, other.peak_);
  return *this;
}

double SquaredError::psnr() const {
  if (sum_ == 0) return std::numeric_limits<double>::infinity();
  return 10 * std::log10(peak_ * peak_ / mean());
}

}  // namespace sureband::cli
