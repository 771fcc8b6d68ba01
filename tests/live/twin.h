// The live preset written again, on whole planes of plain integers. It shares only the tables.
#ifndef SUREBAND_TESTS_LIVE_TWIN_H_
#define SUREBAND_TESTS_LIVE_TWIN_H_

#include <algorithm>
#include <array>
#include <vector>

#include "src/base/integer.h"
#include "src/live/tables.h"
#include "tests/pixel/frames.h"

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

using PlaneTables = std::array<detail::live::Tables, SUREBAND_MAX_COMPONENTS>;

class Twin {
 public:
  Twin(const PlaneTables& tables, bool temporal) : tables_(tables), temporal_(temporal) {}

  pixel_test::Frame process(pixel_test::Frame frame);

 private:
  [[nodiscard]] Grid filter(size_t plane, Grid samples, const Grid& brightness, int lane_bits,
                            bool narrow_history);

  PlaneTables tables_;
  bool temporal_;
  Grid pasts_[SUREBAND_MAX_COMPONENTS];
  Grid states_[SUREBAND_MAX_COMPONENTS];
};

}  // namespace sureband::test

#endif  // SUREBAND_TESTS_LIVE_TWIN_H_
