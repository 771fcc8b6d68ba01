#include "tests/support/definition.h"

#include <algorithm>
#include <cmath>

namespace sureband::test {

Filtered bilateral(const Picture& input, const Definition& filter) {
  const int radius = static_cast<int>(std::ceil(3 * filter.sigma_s));
  const double box_area = (2 * filter.box + 1) * (2 * filter.box + 1);
  const Picture guide = input.map([&](float, int x, int y) {
    double sum = 0;
    for (int dy = -filter.box; dy <= filter.box; ++dy) {
      for (int dx = -filter.box; dx <= filter.box; ++dx) sum += input.around(x + dx, y + dy);
    }
    return sum / box_area;
  });
  Filtered result{input, input};
  result.estimate = input.map([&](float, int x, int y) {
    double p = 0;
    double q = 0;
    double dp = 0;
    double dq = 0;
    for (int dy = -radius; dy <= radius; ++dy) {
      for (int dx = -radius; dx <= radius; ++dx) {
        const double step = (guide.around(x + dx, y + dy) - guide.at(x, y)) / filter.sigma_r;
        const double weight =
            std::exp(-((dx * dx + dy * dy) / (filter.sigma_s * filter.sigma_s) + step * step) / 2);
        const double slope = std::max(std::abs(dx), std::abs(dy)) > filter.box
                                 ? weight * step / filter.sigma_r / box_area
                                 : 0;
        p += weight * input.around(x + dx, y + dy);
        q += weight;
        dp += slope * input.around(x + dx, y + dy);
        dq += slope;
      }
    }
    result.derivative.at(x, y) = static_cast<float>((1 + dp - p / q * dq) / q);
    return p / q;
  });
  return result;
}

Picture weighted_bilateral(const Picture& input, double sigma, const Definition& robust) {
  const Filtered filters[] = {bilateral(input, {robust.sigma_s, robust.sigma_r, 0}),
                              bilateral(input, robust)};
  double a[2][2] = {};
  double b[2] = {};
  for (size_t i = 0; i < input.samples.size(); ++i) {
    for (int j = 0; j < 2; ++j) {
      const double estimate = filters[j].estimate.samples[i];
      for (int k = 0; k < 2; ++k) a[j][k] += estimate * filters[k].estimate.samples[i];
      b[j] += estimate * input.samples[i] - sigma * sigma * filters[j].derivative.samples[i];
    }
  }
  const double determinant = a[0][0] * a[1][1] - a[0][1] * a[1][0];
  const double first = (b[0] * a[1][1] - b[1] * a[0][1]) / determinant;
  const double second = (b[1] * a[0][0] - b[0] * a[1][0]) / determinant;
  return filters[0].estimate.map([&](float value, int x, int y) {
    return first * value + second * filters[1].estimate.at(x, y);
  });
}

}  // namespace sureband::test
