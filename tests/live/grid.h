// A plane of plain integers, for the live preset's scalar twin.
#ifndef SUREBAND_TESTS_LIVE_GRID_H_
#define SUREBAND_TESTS_LIVE_GRID_H_

#include <cstddef>
#include <vector>

#include "src/base/integer.h"

namespace sureband::test {

struct Grid {
  Grid() = default;
  template <typename Function>
  Grid(int columns, int rows, const Function& value_at) : width(columns), height(rows) {
    for (int y = 0; y < height; ++y) {
      for (int x = 0; x < width; ++x) values.push_back(static_cast<int>(value_at(x, y)));
    }
  }

  // Mirrored beyond the edges.
  int operator()(int x, int y) const {
    if (width <= 0 || height <= 0) return 0;
    const int index = detail::mirror(y, height) * width + detail::mirror(x, width);
    return values[static_cast<size_t>(index)];
  }

  int width = 0;
  int height = 0;
  std::vector<int> values;
};

}  // namespace sureband::test

#endif  // SUREBAND_TESTS_LIVE_GRID_H_
