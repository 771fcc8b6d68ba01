// Windowed sinc weights for each fraction of a sample.
#ifndef SUREBAND_SRC_TEMPORAL_LANCZOS_H_
#define SUREBAND_SRC_TEMPORAL_LANCZOS_H_

#include <cstddef>

#include "src/temporal/block_row.h"

namespace sureband::detail {

template <int kTaps>
struct Lanczos {
  static constexpr int kBefore = kTaps / 2 - 1;  // Taps before the sample at or below the place.

  constexpr Lanczos() {
    // History is interpolated again in every frame, so a short kernel's blur would add up. A wider
    // window sharpens it.
    constexpr double kWindow = kTaps == 4 ? 2.4 : kTaps / 2.0;
    for (int fraction = 0; fraction < kMotionFractions; ++fraction) {
      const auto weight = [=](int tap) {
        const double distance = tap - kBefore - static_cast<double>(fraction) / kMotionFractions;
        return sinc(distance) * sinc(distance / kWindow);
      };
      double total = 0;
      for (int tap = 0; tap < kTaps; ++tap) total += weight(tap);
      for (int tap = 0; tap < kTaps; ++tap)
        weights[fraction][tap] = static_cast<float>(weight(tap) / total);
    }
  }

  // By its series, since std::sin is not constexpr.
  static constexpr double sinc(double x) {
    const double angle = 3.14159265358979323846 * x;
    double term = 1;
    double sum = 1;
    for (int n = 2; n < 60; n += 2) {
      term *= -angle * angle / (n * (n + 1));
      sum += term;
    }
    return sum;
  }

  float weights[kMotionFractions][static_cast<size_t>(kTaps)] = {};
};

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_TEMPORAL_LANCZOS_H_
