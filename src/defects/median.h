// The median of a short list.
#ifndef SUREBAND_SRC_DEFECTS_MEDIAN_H_
#define SUREBAND_SRC_DEFECTS_MEDIAN_H_

#include <algorithm>
#include <cmath>

namespace sureband::detail {

// Ignores NaNs, and returns 0 if there is nothing else. Reorders the values.
inline float median(float* values, int count) {
  float* const end = std::remove_if(values, values + count, [](float v) { return std::isnan(v); });
  if (end == values) return 0;
  float* const middle = values + (end - values) / 2;
  std::nth_element(values, middle, end);
  return (end - values) % 2 != 0 ? *middle : (*std::max_element(values, middle) + *middle) / 2;
}

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_DEFECTS_MEDIAN_H_
