// Index arithmetic.
#ifndef SUREBAND_SRC_BASE_INTEGER_H_
#define SUREBAND_SRC_BASE_INTEGER_H_

namespace sureband::detail {

constexpr int divide_up(int value, int divisor) { return (value + divisor - 1) / divisor; }

constexpr int round_up(int value, int multiple) { return divide_up(value, multiple) * multiple; }

// Reflects an index into [0, size) with the edge sample repeated: c b a | a b c.
constexpr int mirror(int index, int size) {
  if (index >= 0 && index < size) return index;  // Nearly always, and it spares two divisions.
  if (size <= 1) return 0;
  const int period = 2 * size;
  const int folded = (index % period + period) % period;
  return folded < size ? folded : period - 1 - folded;
}

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_BASE_INTEGER_H_
