// The offsets of a small filter's taps. They are taken in crosses of four: an offset and its three
// quarter turns. A cross shares one spatial weight, and its sums do not wait on another's.
#ifndef SUREBAND_SRC_FILTER_TAP_CROSS_H_
#define SUREBAND_SRC_FILTER_TAP_CROSS_H_

namespace sureband::detail {

inline constexpr int kTapsInCross = 4;

struct Offset {
  [[nodiscard]] constexpr Offset turned() const { return {-dy, dx}; }

  int dx;
  int dy;
};

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_FILTER_TAP_CROSS_H_
