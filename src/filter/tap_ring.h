// Small filters take their taps in rings of four: an offset and its quarter turns. A ring shares
// one spatial weight, and its sums do not wait on another's.
#ifndef SUREBAND_SRC_FILTER_TAP_RING_H_
#define SUREBAND_SRC_FILTER_TAP_RING_H_

namespace sureband::detail {

inline constexpr int kTapsInRing = 4;

struct Offset {
  [[nodiscard]] constexpr Offset turned() const { return {-dy, dx}; }

  int dx;
  int dy;
};

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_FILTER_TAP_RING_H_
