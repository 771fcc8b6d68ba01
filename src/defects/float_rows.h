// The latest rows of one plane, as floats.
#ifndef SUREBAND_SRC_DEFECTS_FLOAT_ROWS_H_
#define SUREBAND_SRC_DEFECTS_FLOAT_ROWS_H_

#include <initializer_list>

#include "port/target.h"
#include "src/base/arena.h"
#include "src/base/integer.h"

namespace sureband::detail {

// A ring of `count` rows, each with room for a vector on both sides.
class FloatRows {
 public:
  FloatRows() = default;
  FloatRows(int width, int count, Arena& arena)
      : stride_(round_up(width, kMaxLanes) + 2 * kMaxLanes),
        count_(count),
        first_(arena.take<float>(int64_t{count} * stride_)) {}

  float* operator[](int y) const { return first_ + ptrdiff_t{y % count_} * stride_ + kMaxLanes; }

 private:
  int stride_ = 0;
  int count_ = 0;
  float* first_ = nullptr;
};

// A ring, with the size of the plane that passes through it.
struct PlaneRows {
  FloatRows rows;
  int width = 0;
  int height = 0;
};

// The row or column `step` from `index`. Where that is beyond an edge, the other side stands in.
inline int beside(int index, int step, int size) {
  for (const int other : {index + step, index - step}) {
    if (other >= 0 && other < size) return other;
  }
  return index;
}

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_DEFECTS_FLOAT_ROWS_H_
